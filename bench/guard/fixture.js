import { makeExecutableSchema } from "@graphql-tools/schema";
import { execute, parse } from "graphql";
import { permissionTypeDefs } from "graphql-granular-permissions";

export const FIELDS = Array.from({ length: 10 }, (_, index) => `f${index}`);
export const QUERY = `{ rows { ${FIELDS.join(" ")} } }`;

export const document = parse(QUERY);

/** A function that executes the parsed query as user 1, with a new context each time. */
export function executing(schema, authorities = []) {
  return () => execute({ schema, document, contextValue: { authorities, user: 1 } });
}

export const permissionOf = (field) => `row:${field}:read`;

/** Rows that all belong to user 1. */
export function makeRows(count) {
  return Array.from({ length: count }, (_, row) => ({
    owner: 1,
    ...Object.fromEntries(FIELDS.map((field, index) => [field, row + index])),
  }));
}

/** The authorities of a caller who may read all but the first `denied` fields. The ones that matter come last. */
export function makeAuthorities({ count = 50, denied = 0 } = {}) {
  const held = FIELDS.slice(denied).map(permissionOf);
  const others = Array.from({ length: count - held.length }, (_, index) => `other:${index}:read`);
  // Through JSON, as from a token, so that they are not the very strings in the schema.
  return JSON.parse(JSON.stringify([...others, ...held]));
}

export const permissionDirective = (field) => `@permission(name: "${permissionOf(field)}")`;

export function makeSchema(rows, directiveOf = () => "", definitions = permissionTypeDefs) {
  const fields = FIELDS.map((field) => `${field}: Int ${directiveOf(field)}`).join("\n");
  return makeExecutableSchema({
    typeDefs: [definitions, `type Query { rows: [Row], other: Int ${directiveOf("other")} } type Row { ${fields} }`],
    resolvers: { Query: { rows: () => rows } },
  });
}
