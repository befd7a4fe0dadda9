import { wrapSchema } from "@graphql-tools/wrap";
import { constant, grafast, lambda, makeGrafastSchema } from "grafast";
import { versionInfo } from "graphql";
import { permissionTypeDefs, protectSchema } from "graphql-granular-permissions";
import { expect, test } from "vitest";
import { problemsOf, protect, summarize } from "../support/schemas.js";

const RULE = `@permission(name: "pay")`;
const schemaWith = (config, rule = RULE) =>
  makeGrafastSchema({
    typeDefs: `${permissionTypeDefs} scalar Money union Item = Row
      type Query { pay(n: Int): Money ${rule}, item: Item, row: Row } type Row { id: Int }`,
    ...config,
  });
// Grafast executes only on graphql 16.
const executing = test.runIf(versionInfo.major === 16);
const ask = async (schema, source, contextValue) => summarize(await grafast({ schema, source, contextValue }));

test.each([
  ["a field", { objects: { Query: { plans: { pay: () => constant(1) } } } }],
  ["a union", { unions: { Item: { planType: () => ({ $__typename: constant("Row") }) } } }],
  ["an object type", { objects: { Row: { planType: ($row) => $row } } }],
])("a schema with rules and a plan on %s is refused, but not at a gateway", (_, config) => {
  expect(problemsOf(() => protectSchema(schemaWith(config)))).toEqual([expect.stringContaining("Grafast plan")]);
  expect(problemsOf(() => protectSchema(schemaWith(config, "")))).toEqual([]);
  expect(problemsOf(() => protectSchema(wrapSchema({ schema: schemaWith(config) })))).toEqual([]);
});

test.each([
  ["a field", (field) => field],
  ["an argument", (field) => field.args[0]],
])("so is one with a function on %s under a key that Grafast does not have yet", (_, elementOf) => {
  const schema = schemaWith({});
  elementOf(schema.getQueryType()!.getFields().pay).extensions = { grafast: { other: () => constant(1) } };
  expect(problemsOf(() => protectSchema(schema))).toEqual([expect.stringContaining("Grafast plan")]);
});

executing("without plans, Grafast calls the guards, which read the caller anew on a reused context", async () => {
  const objects = { Query: { plans: { pay: { resolve: () => 1 } } } };
  const scalars = { Money: { plan: ($amount) => lambda($amount, String) } };
  const schema = protectSchema(schemaWith({ objects, scalars }));
  const context = { authorities: ["pay"] };
  expect(await ask(schema, "{ pay }", context)).toEqual({ data: { pay: "1" } });
  context.authorities = [];
  expect((await ask(schema, "{ pay }", context)).errors).toEqual(["pay FORBIDDEN pay"]);
});

executing("a mutation whose result has a rule gets all of Grafast's info", async () => {
  const sdl = `type Query { a: Int } type Mutation { open: Account } type Account { name: String ${RULE} }`;
  const schema = protect(sdl, { Mutation: { open: (...call) => ({ name: call[3].fieldName }) } });
  expect((await ask(schema, "mutation { open { name } }", { authorities: ["pay"] })).data.open.name).toBe("open");
});

executing(
  "a plan that the start did not see gives a denied caller nothing, and its mutation fails for everyone",
  async () => {
    const pay = (result) => result;
    const sdl = `type Query { pay: Int ${RULE} } type Mutation { pay: Int ${RULE}, unplanned: Int ${RULE} }`;
    const schema: any = protect(sdl, { Query: { pay }, Mutation: { pay, unplanned: () => 2 } });
    for (const root of [schema.getQueryType(), schema.getMutationType()])
      root.getFields().pay.extensions.grafast = { plan: () => constant(1) };
    expect((await ask(schema, "{ pay }", { authorities: [] })).errors).toEqual(["pay FORBIDDEN pay"]);
    expect(await ask(schema, "mutation { pay unplanned }", { authorities: ["pay"] })).toEqual({
      data: { pay: null, unplanned: 2 },
      errors: [expect.stringContaining("Mutation.pay has a Grafast plan")],
    });
  },
);
