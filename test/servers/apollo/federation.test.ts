import { buildSubgraphSchema } from "@apollo/subgraph";
import { MapperKind, mapSchema } from "@graphql-tools/utils";
import { parse } from "graphql";
import { permissionTypeDefs, protectSchema, withPermission } from "graphql-granular-permissions";
import { permissionsPlugin } from "graphql-granular-permissions/apollo";
import { usePermissions } from "graphql-granular-permissions/yoga";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { run } from "../../support/schemas.js";
import { serve as serveYoga } from "../yoga/support.js";
import { serve } from "./support.js";

const sdl = `
  extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key"])
  type Query { ok: Boolean }
  type Employee @key(fields: "id") @permission(name: "staff") { id: ID! }
  type Team @key(fields: "id") { id: ID!, budget: Int @permission(name: "budget") }
  type Office @key(fields: "id") @permission(name: "offices") { id: ID! @public, rent: Int }
  type Badge @key(fields: "id") @permission(name: "badges") { id: ID! }
  interface Document @key(fields: "id") { id: ID! }
  type Memo implements Document @key(fields: "id") @permission(name: "memos") { id: ID! }
  type Contract implements Document @key(fields: "id") @permission(name: "contracts") { id: ID! }
`;

function start(options = {}, decorate = (_type, load) => load, types = ["Employee", "Team", "Office", "Document"]) {
  const load = vi.fn(({ id }) => ({ id, budget: 1, rent: 2 }));
  const resolvers: any = Object.fromEntries(types.map((type) => [type, { __resolveReference: decorate(type, load) }]));
  resolvers.Document = { ...resolvers.Document, __resolveType: ({ id }) => (id.startsWith("m") ? "Memo" : "Contract") };
  const plain = buildSubgraphSchema({ typeDefs: parse(permissionTypeDefs + sdl), resolvers });
  return { load, plain, schema: protectSchema(plain, options) };
}

function entities(references, selection = "__typename") {
  const list = references.map((each) => each.replace(/(\w+) (\w+)/, '{ __typename: "$1", id: "$2" }'));
  return `{ _entities(representations: [${list.join(", ")}]) { ${selection} } }`;
}

const found = (...types) => ({ _entities: types.map((__typename) => __typename && { __typename }) });
const decorating = (name, rule) => (type, load) =>
  type === name ? withPermission(rule, (...args) => load(...args)) : load;

describe.each([
  ["at once", {}],
  ["as a promise", { authorities: async ({ authorities }) => authorities }],
])("with authorities given %s", (_, options) => {
  test("a denied entity is not loaded, and its neighbours are", async () => {
    const { schema, load } = start(options);
    const query = entities(["Team 1", "Employee 2", "Badge 3"]);
    expect(await run(schema, query, [])).toEqual({
      data: found("Team", null, null),
      errors: ["_entities.1 FORBIDDEN staff", "_entities.2 FORBIDDEN badges"],
    });
    expect(load.mock.calls.map(([{ id }]) => id)).toEqual(["1"]);
    expect(await run(schema, query, ["staff", "badges"])).toEqual({ data: found("Team", "Employee", "Badge") });
  });

  test("an entity interface loads nothing for a caller who may see none of its types", async () => {
    const { schema, load } = start(options);
    const query = entities(["Document m1", "Document c1"]);
    expect((await run(schema, query, [])).data).toEqual(found(null, null));
    expect((await run(schema, query, [])).errors).toEqual([0, 1].map((at) => `_entities.${at} FORBIDDEN memos`));
    expect(load).not.toHaveBeenCalled();
    expect(await run(schema, query, ["memos"])).toEqual({
      data: found("Memo", null),
      errors: ["_entities.1 FORBIDDEN contracts"],
    });
  });

  test.each(["Employee 1", "Document m1"])(
    "a bad reference after a denied %s leaves no rejection unhandled",
    async (first) => {
      const unhandled = vi.fn();
      process.on("unhandledRejection", unhandled);
      onTestFinished(() => void process.off("unhandledRejection", unhandled));
      const { data } = await run(start(options).schema, entities([first, "Missing 2"]), []);
      await new Promise(setImmediate);
      expect(data).toBeNull();
      expect(unhandled).not.toHaveBeenCalled();
    },
  );
});

test("an entity with an open field is loaded, and its other fields stay guarded", async () => {
  const query = entities(["Team 1", "Office 2"], "... on Team { id budget } ... on Office { id rent }");
  expect(await run(start().schema, query, [])).toEqual({
    data: {
      _entities: [
        { id: "1", budget: null },
        { id: "2", rent: null },
      ],
    },
    errors: ["_entities.0.budget FORBIDDEN budget", "_entities.1.rent FORBIDDEN offices"],
  });
});

test("an interface with no reference resolver leaves the check to those of its types", async () => {
  const { schema, load } = start({}, undefined, ["Memo", "Contract"]);
  expect(await run(schema, entities(["Document m1", "Document c1"]), ["memos"])).toEqual({
    data: found("Memo", null),
    errors: ["_entities.1 FORBIDDEN contracts"],
  });
  expect(load.mock.calls.map(([{ id }]) => id)).toEqual(["m1"]);
});

test("a decorated reference resolver adds its rule to the type's", async () => {
  const { schema, load } = start({}, decorating("Employee", "lookup"));
  const query = entities(["Employee 1"]);
  expect((await run(schema, query, ["staff"])).errors).toEqual(["_entities.0 FORBIDDEN lookup"]);
  expect((await run(schema, query, ["lookup"])).errors).toEqual(["_entities.0 FORBIDDEN staff"]);
  expect(load).not.toHaveBeenCalled();
  expect(await run(schema, query, ["staff", "lookup"])).toEqual({ data: found("Employee") });
});

test("a policy on a reference resolver judges each reference, once however often the schema is protected", async () => {
  const isFirst = vi.fn(({ parent }) => parent.id === "1");
  const { schema, load } = start({ policies: { isFirst } }, decorating("Team", { policy: "isFirst" }));
  const ask = await serve(protectSchema(schema));
  expect((await ask(entities(["Team 1", "Team 2"]), [])).result).toEqual({
    data: found("Team", null),
    errors: ["_entities.1 FORBIDDEN"],
  });
  expect([isFirst.mock.calls.length, load.mock.calls.length]).toEqual([2, 1]);
});

test("an entity that an object policy refuses is null, and its neighbours keep their positions", async () => {
  const object = vi.fn(({ object }) => object.id !== "2");
  const { schema } = start({ rules: { Team: { policy: "isOpen" } }, policies: { isOpen: { object } } });
  const ask = await serve(schema);
  expect((await ask(entities(["Team 1", "Team 2", "Team 3"], "... on Team { id }"), [])).result).toEqual({
    data: { _entities: [{ id: "1" }, null, { id: "3" }] },
  });
  expect(object.mock.calls.map(([{ object }]) => object.id)).toEqual(["1", "2", "3"]);
});

test("the input of protectSchema keeps its plain reference resolvers, and a decorated one fails there", async () => {
  expect(await run(start().plain, entities(["Employee 1"]), [])).toEqual({ data: found("Employee") });
  const { plain, load } = start({}, decorating("Team", "lookup"));
  expect((await run(plain, entities(["Team 1"]), ["lookup"])).errors).toEqual([
    expect.stringContaining("protectSchema"),
  ]);
  expect(load).not.toHaveBeenCalled();
});

test.each(["rules", "fallbackRules"])("a wildcard in %s spares _service and _entities", async (option) => {
  for (const pattern of ["Query.*", "*.*"]) {
    const { schema } = start({ [option]: { [pattern]: "deny" } });
    expect((await run(schema, "{ ok }", [])).errors).toEqual(["ok FORBIDDEN"]);
    expect((await run(schema, "{ _service { sdl } }")).data._service.sdl).toContain("type Employee");
    expect(await run(schema, entities(["Team 1"]))).toEqual({ data: found("Team") });
  }
});

test("a pattern on a type keeps its entities from loading, and one may name _entities itself", async () => {
  for (const [pattern, error] of [
    ["Team", "_entities.0 FORBIDDEN teams"],
    ["Query._entities", "_entities FORBIDDEN teams"],
  ]) {
    const { schema, load } = start({ rules: { [pattern]: "teams" } });
    expect((await run(schema, entities(["Team 1"]), [])).errors).toEqual([error]);
    expect(load).not.toHaveBeenCalled();
  }
});

describe.each([
  ["the plugin", (schema) => schema],
  ["protecting again", (schema) => protectSchema(schema)],
])("where a reference resolver was replaced, %s", (_, finish) => {
  test.each([
    ["of its type", "Employee", "staff"],
    ["that decorated the first one", "Team", "teams"],
  ])("puts back the rule %s", async (_, name, permission) => {
    const resolveReference = vi.fn((reference) => reference);
    const replaced = mapSchema(start({}, decorating("Team", "teams")).schema, {
      [MapperKind.OBJECT_TYPE](type) {
        if (type.name === name) type.extensions = { ...type.extensions, apollo: { subgraph: { resolveReference } } };
        return type;
      },
    });
    const ask = await serve(finish(replaced));
    expect((await ask(entities([`${name} 1`]), [])).result.errors).toEqual([`_entities.0 FORBIDDEN ${permission}`]);
    expect(resolveReference).not.toHaveBeenCalled();
    await ask(entities([`${name} 1`]), [permission]);
    expect(resolveReference).toHaveBeenCalledTimes(1);
  });
});

test("under hideForbidden, _service stays whole and a hidden entity type is unknown", async () => {
  const ask = await serve(start().schema, { plugins: [permissionsPlugin({ hideForbidden: true })] });
  expect((await ask("{ _service { sdl } }", [])).json.data._service.sdl).toContain("budget");
  expect((await ask(entities(["Team 1"], "... on Team { id }"), [])).result).toEqual({
    data: { _entities: [{ id: "1" }] },
  });
  const { json } = await ask(entities(["Employee 1"], "... on Employee { id }"), []);
  expect(json.errors).toMatchObject([{ message: 'Unknown type "Employee".' }]);
});

test("on Yoga too, a denied entity is not loaded", async () => {
  const { schema, load } = start();
  const ask = await serveYoga(schema, [usePermissions()]);
  expect((await ask(entities(["Team 1", "Employee 2"]), [])).result).toEqual({
    data: found("Team", null),
    errors: ["_entities.1 FORBIDDEN staff"],
  });
  expect(load).toHaveBeenCalledTimes(1);
});
