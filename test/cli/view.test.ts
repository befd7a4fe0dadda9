import { buildSchema } from "graphql";
import { expect, it, onTestFinished } from "vitest";
import { coordinatesOf } from "../access/coordinates.js";
import { installPackage, onSdl } from "./support.js";

const sdl = `
  type Query {
    "Open\tto all"
    hello: String
    me: String @permission(authenticated: true)
    orders: [Order] @permission(name: "order:read")
  }
  type Order { id: ID, margin: Int @permission(name: "order:margin"), note: String @permission(policy: "isOwner") }
`;
const shown = ({ out }) => coordinatesOf(buildSchema(out)).join(" ");

it.each([
  ["", "Query.hello"],
  ["--holding", "Query.hello Query.me"],
  ["--holding order:read", "Order.id Order.note Query.hello Query.me Query.orders"],
  ["--holding order:read order:margin", "Order.id Order.margin Order.note Query.hello Query.me Query.orders"],
  ["--holding order:*", "Order.id Order.margin Order.note Query.hello Query.me Query.orders"],
])("prints the view of a caller with %j", async (holding, expected) => {
  const result = await onSdl(sdl, `view s.graphql ${holding}`);
  expect([result.status, result.err, shown(result)]).toEqual([0, "", expected]);
  expect(buildSchema(result.out).getQueryType()!.getFields().hello!.description).toBe("Open\tto all");
});

it("warns of a name that the schema lacks", async () => {
  const result = await onSdl(sdl, "view s.graphql --holding order:raed");
  expect(result.err).toBe(`warning: "order:raed" is no permission of this schema. Did you mean "order:read"?\n`);
  expect(shown(result)).toBe("Query.hello Query.me");
});

it.each([
  [`type Query { a: Int @permission(name: "") }`, "the schema has errors"],
  [`interface I { a: Int } type Query implements I { b: Int }`, "The schema is not valid, so it has no view."],
])("prints nothing for %s", async (broken, message) => {
  expect(await onSdl(broken, "view s.graphql")).toEqual({ status: 2, out: "", err: expect.stringContaining(message) });
});

it("keeps the entities of a subgraph, which no field returns", async () => {
  const subgraph = `type Product @key(fields: "id") { id: ID!, cost: Int @permission(name: "cost:read") }`;
  expect((await onSdl(subgraph, "view s.graphql")).out).toBe("type Product {\n  id: ID!\n}\n");
});

it("sees the patterns of a module", async () => {
  const project = installPackage([]);
  onTestFinished(project.remove);
  const module = `
    import { buildSchema } from "graphql";
    import { protectSchema } from "graphql-granular-permissions";
    const rules = { "Query.a": "a", "Query.b": "b" };
    export default protectSchema(buildSchema("type Query { a: Int, b: Int }"), { rules });`;
  expect(shown(await project.run("view schema.js --holding b", { "schema.js": module }))).toBe("Query.b");
});
