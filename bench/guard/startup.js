import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { MapperKind, mapSchema } from "@graphql-tools/utils";
import { schema as github } from "@octokit/graphql-schema";
import { buildASTSchema, graphql, parse, visit } from "graphql";
import { collectPermissions, permissionTypeDefs, protectSchema } from "graphql-granular-permissions";
import { duration, interleave, printHeader, printRow, ratio } from "./measure.js";

const require = createRequire(import.meta.url);
const { applyMiddleware } = require("graphql-middleware");
const { rule, shield } = require("graphql-shield");

const directiveFor = (name) => parse(`scalar S @permission(name: "${name}")`).definitions[0].directives[0];
const guardEveryField = (type) => ({
  ...type,
  fields: type.fields.map((field) => ({
    ...field,
    directives: [...field.directives, directiveFor(`${type.name.value}:${field.name.value}`)],
  })),
});
const document = visit(parse(permissionTypeDefs + github.idl), { ObjectTypeDefinition: { leave: guardEveryField } });
const schema = buildASTSchema(document, { assumeValid: true });

const permissions = collectPermissions(schema);
const rules = {};
for (const { name } of permissions) {
  const [type, field] = name.split(":");
  (rules[type] ??= {})[field] = rule({ cache: "contextual" })((_, __, context) => context.authorities.includes(name));
}
const tasks = {
  bare: () => mapSchema(schema, { [MapperKind.OBJECT_FIELD]: (field) => field }),
  ours: () => protectSchema(schema),
  graphqlShield: () => applyMiddleware(schema, shield(rules)),
};
const { errors } = await graphql({
  schema: tasks.ours(),
  source: "{ viewer { id } }",
  contextValue: { authorities: [] },
});
assert.deepEqual(errors[0].extensions, { code: "FORBIDDEN", permissions: ["Query:viewer"] });

const times = await interleave(tasks, { seconds: 30 });
const size = `${Object.keys(schema.getTypeMap()).length} types, ${permissions.length} guarded fields`;
printHeader("GitHub's schema", "one bare mapSchema", "protectSchema", "graphql-shield");
printRow(size, duration(times.bare), ratio(times.ours, times.bare), ratio(times.graphqlShield, times.bare));
