import { collectPermissions, withPermission } from "graphql-granular-permissions";
import { expect, test } from "vitest";
import { ensureGuarded } from "../../src/protect/ensure-guarded.js";
import { modelOf } from "../../src/rules/kept-model.js";
import { problemsOf, protect } from "../support/schemas.js";

const sdl = `type Query { pay: Int @permission(name: "pay"), open(sort: Sort): Int } enum Sort { NAME }`;
const directives = { permission: { name: "more" } };

test("a protected schema keeps its model, also once it is served", () => {
  const schema = protect(sdl);
  const model = modelOf(schema);
  ensureGuarded(schema);
  expect(modelOf(schema)).toBe(model);
  expect(model.declarations.rulesAt(schema.getQueryType()!.getFields().pay)).toHaveLength(1);
});

test.each([
  ["a resolver", ({ open }) => (open.resolve = withPermission("more", () => 1))],
  ["a field's extensions", ({ open }) => (open.extensions.directives = directives)],
  ["an argument's", ({ open }) => (open.args[0].extensions = { directives })],
  ["an enum value's", ({ open }) => (open.args[0].type.getValue("NAME").extensions = { directives })],
  ["a new field", (fields) => (fields.added = { ...fields.open, name: "added", extensions: { directives } })],
])("a rule that is added in place, by %s, is still found", (_, change) => {
  const schema = protect(sdl);
  change(schema.getQueryType()!.getFields() as any);
  expect(collectPermissions(schema).map(({ name }) => name)).toEqual(["more", "pay"]);
  expect(problemsOf(() => ensureGuarded(schema))).toEqual([expect.stringContaining("Nothing enforces its rules")]);
});
