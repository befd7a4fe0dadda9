// Each contender turns a workload into a function that executes one parsed query with a new context.
import { createRequire } from "node:module";
import { envelop, useEngine, useSchema } from "@envelop/core";
import { useGenericAuth } from "@envelop/generic-auth";
import SchemaBuilder from "@pothos/core";
import ScopeAuthPlugin from "@pothos/plugin-scope-auth";
import { execute, parse, specifiedRules, subscribe, validate } from "graphql";
import { protectSchema } from "graphql-granular-permissions";
import { document, executing, FIELDS, makeSchema, permissionOf } from "./fixture.js";

// graphql-shield's ES build does not load in Node.js.
const require = createRequire(import.meta.url);
const { applyMiddleware } = require("graphql-middleware");
const { rule, shield } = require("graphql-shield");

export function unguarded({ rows }) {
  return executing(makeSchema(rows));
}

// Spares the stack trace. graphql passes on an error that has a path as it is.
class CheapError {
  constructor(path, extensions) {
    this.message = "Denied";
    this.path = path;
    this.extensions = extensions;
  }
}
Object.setPrototypeOf(CheapError.prototype, Error.prototype);

function withFailingFields({ rows, denied }, resolverOf) {
  const schema = makeSchema(rows);
  for (const field of FIELDS.slice(0, denied)) schema.getType("Row").getFields()[field].resolve = resolverOf(field);
  return executing(schema);
}

/** No guard at all: the denied fields' resolvers give one ready-made error. This is graphql's own share. */
export function readyMadeErrors(workload) {
  const error = new CheapError([]);
  return withFailingFields(workload, () => () => error);
}

/** No guard either, but each error has its own path and extensions, as a client needs. */
export function ownErrors(workload) {
  return withFailingFields(workload, (field) => {
    const permission = permissionOf(field);
    return (_, __, ___, { path: { prev: row } }) =>
      new CheapError([row.prev.key, row.key, field], { code: "FORBIDDEN", permissions: [permission] });
  });
}

export function ours({ rows, authorities, guarded, byOwner, isAsync, reportDenials }) {
  const directiveOf = (field) => {
    if (!guarded.includes(field)) return "";
    return byOwner ? `@permission(policy: "isOwner")` : `@permission(name: "${permissionOf(field)}")`;
  };
  const options = { reportDenials, policies: { isOwner: ({ parent, context }) => parent.owner === context.user } };
  if (isAsync) {
    options.authorities = async (context) => context.authorities;
    options.rules = { "Query.rows": { authenticated: true } };
  }
  return executing(protectSchema(makeSchema(rows, directiveOf), options), authorities);
}

export function graphqlShield({ rows, authorities, guarded, byOwner }) {
  // "contextual" is advised for a rule about the caller. One about the parent is quicker uncached than "strict".
  const ruleOf = (field, name = permissionOf(field)) =>
    byOwner
      ? rule({ cache: "no_cache" })((parent, _, context) => parent.owner === context.user)
      : rule({ cache: "contextual" })((_, __, context) => context.authorities.includes(name));
  const rules = { Query: {}, Row: {} };
  for (const field of guarded) rules[field === "other" ? "Query" : "Row"][field] = ruleOf(field);
  return executing(applyMiddleware(makeSchema(rows), shield(rules)), authorities);
}

export function pothos({ rows, authorities, guarded, byOwner }) {
  const builder = new SchemaBuilder({
    plugins: [ScopeAuthPlugin],
    scopeAuth: { authScopes: (context) => ({ holds: (name) => context.authorities.includes(name) }) },
  });
  const scopesOf = (field) => {
    if (!guarded.includes(field)) return {};
    return { authScopes: byOwner ? (row, _, context) => row.owner === context.user : { holds: permissionOf(field) } };
  };
  const Row = builder.objectRef("Row").implement({
    fields: (t) => Object.fromEntries(FIELDS.map((field) => [field, t.exposeInt(field, scopesOf(field))])),
  });
  builder.queryType({
    fields: (t) => ({
      rows: t.field({ type: [Row], resolve: () => rows }),
      other: t.int({ resolve: () => 1, ...scopesOf("other") }),
    }),
  });
  return executing(builder.toSchema(), authorities);
}

export function genericAuthOf(rows, guarded) {
  const schema = makeSchema(
    rows,
    (field) => (guarded.includes(field) ? `@authenticated @requiresScopes(scopes: [["${permissionOf(field)}"]])` : ""),
    `directive @authenticated on FIELD_DEFINITION
     directive @requiresScopes(scopes: [[String!]!]!) on FIELD_DEFINITION`,
  );
  const plugin = useGenericAuth({
    mode: "protect-granular",
    rejectUnauthenticated: false,
    resolveUserFn: (context) => ({ scopes: context.authorities }),
    extractScopes: (user) => user.scopes,
  });
  return { schema, plugin };
}

export function genericAuth({ rows, authorities, guarded }) {
  const { schema, plugin } = genericAuthOf(rows, guarded);
  const engine = useEngine({ parse, validate, specifiedRules, execute, subscribe });
  const getEnveloped = envelop({ plugins: [engine, useSchema(schema), plugin] });
  return async () => {
    const enveloped = getEnveloped({ authorities });
    return enveloped.execute({ schema, document, contextValue: await enveloped.contextFactory() });
  };
}
