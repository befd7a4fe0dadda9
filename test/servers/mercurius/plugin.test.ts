import { buildFederationSchema } from "@mercuriusjs/federation";
import gateway from "@mercuriusjs/gateway";
import Fastify from "fastify";
import { parse } from "graphql";
import { memoryCatalog, PermissionConfigError, permissionTypeDefs, visibleSchema } from "graphql-granular-permissions";
import { mercuriusPermissions } from "graphql-granular-permissions/mercurius";
import { createClient } from "graphql-ws";
import mercurius from "mercurius";
import mercuriusCache from "mercurius-cache";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { WebSocket } from "ws";
import { post } from "../../support/http.js";
import { build, summarize } from "../../support/schemas.js";
import { createTopic } from "../../support/sockets.js";
import { deniedRows, describePlugin } from "../contract.js";
import { describeHiding, hidingSchema, httpRequest, persisted, SUBSCRIPTIONS } from "../hiding.js";
import { appWith, connect, listenWith, openWith, urlOf } from "./support.js";

describePlugin(listenWith);
describeHiding(openWith);

const sdl = `
  type Query { staff: [Employee], secret: Int @permission(name: "secret") }
  type Mutation { hire: Employee }
  type Subscription { hired: Employee, paid: Int @permission(name: "secret") }
  type Employee { id: ID, salary: Int @permission(name: "secret", orPolicy: "isFirst") }
`;
const schema = permissionTypeDefs + sdl;
const isFirst = ({ parent }) => parent.id === "1";
const options = { policies: { isFirst } };
const denied = { data: { secret: null }, errors: ["secret FORBIDDEN secret"] };
const staff = () => [{ id: "1" }, { id: "2" }];

async function client(app) {
  const url = await urlOf(app);
  return async (query, authorities) => (await post(url, query, authorities)).result;
}

describe("refuses to start", () => {
  test("on a mistake in the rules", async () => {
    await expect(appWith({ schema }).register(mercuriusPermissions).ready()).rejects.toThrow(PermissionConfigError);
  });

  test.each([
    [{ rejectOperation: "all" }, /"rejectOperation".*rejectOperations/],
    [{ fallbackRule: {} }, /"fallbackRule".*fallbackRules/],
  ])("on the options %j", async (given, message) => {
    await expect(appWith({ schema }).register(mercuriusPermissions, given).ready()).rejects.toThrow(message);
  });

  test("before Mercurius", async () => {
    await expect(Fastify().register(mercuriusPermissions).ready()).rejects.toThrow("register it after mercurius");
  });

  test("when the catalog cannot be reconciled", async () => {
    const catalog = { ...memoryCatalog(), transaction: () => Promise.reject(new Error("down")) };
    await expect(
      appWith({ schema })
        .register(mercuriusPermissions, { ...options, catalog })
        .ready(),
    ).rejects.toThrow("down");
  });
});

test("a loader is asked only for the rows that pass, with and without jit", async () => {
  const salary = vi.fn(async (rows) => rows.map(({ obj }) => Number(obj.id) * 100));
  const app = appWith({ schema, resolvers: { Query: { staff } }, loaders: { Employee: { salary } } });
  const ask = await client(app.register(mercuriusPermissions, options));
  for (let round = 0; round < 3; round++) {
    expect(await ask("{ staff { salary } }", [])).toEqual({
      data: { staff: [{ salary: 100 }, { salary: null }] },
      errors: ["staff.1.salary FORBIDDEN secret"],
    });
    expect((await ask("{ staff { salary } }", ["secret"])).data).toEqual({ staff: [{ salary: 100 }, { salary: 200 }] });
  }
  expect(salary.mock.calls.map(([rows]) => rows.length)).toEqual([1, 2, 1, 2, 1, 2]);
});

test.each(["before", "after"])("mercurius-cache, registered %s it, caches behind the guard", async (order) => {
  const secret = vi.fn(() => 1);
  const app = appWith({ schema, resolvers: { Query: { secret } } });
  const plugins = [
    [mercuriusCache, { ttl: 600, all: true }],
    [mercuriusPermissions, options],
  ];
  for (const [plugin, given] of order === "before" ? plugins : plugins.reverse()) app.register(plugin, given);
  const ask = await client(app);
  for (let round = 0; round < 3; round++) {
    expect(await ask("{ secret }", ["secret"])).toEqual({ data: { secret: 1 } });
    expect(await ask("{ secret }", [])).toEqual(denied);
  }
  expect(secret).toHaveBeenCalledTimes(1);
});

describe("protects a schema that changes", () => {
  const more = `extend type Query { more: Int @permission(name: "more") }`;

  test("in a plugin registered later", async () => {
    const app = appWith({ schema }).register(mercuriusPermissions, options);
    app.register(async ({ graphql }) => {
      graphql.extendSchema(more);
      graphql.defineResolvers({ Query: { more: () => 1 } });
    });
    expect((await (await client(app))("{ more }", [])).errors).toEqual(["more FORBIDDEN more"]);
  });

  test("while it is served, and records its permissions", async () => {
    const [catalog, onReconciled] = [memoryCatalog(), vi.fn()];
    const app = appWith({ schema }).register(mercuriusPermissions, { ...options, catalog, onReconciled });
    const ask = await client(app);
    app.graphql.replaceSchema(build(sdl + more));
    app.graphql.defineResolvers({ Query: { more: () => 1, secret: () => 2 } });
    expect((await ask("{ more secret }", ["more"])).data).toEqual({ more: 1, secret: null });
    await vi.waitFor(() => expect(onReconciled).toHaveBeenLastCalledWith(expect.objectContaining({ added: ["more"] })));
  });

  test("with the rules of each registration", async () => {
    const app = appWith({ schema: "type Query { a: Int }" })
      .register(mercuriusPermissions, { rules: { "Query.a": "a" } })
      .register(mercuriusPermissions);
    const ask = await client(app);
    app.graphql.replaceSchema(build("type Query { a: Int, b: Int }"));
    expect((await ask("{ a }", [])).errors).toEqual(["a FORBIDDEN a"]);
  });

  test("and runs nothing on a plain one that was set past the plugin", async () => {
    const plain = build("type Query { secret: Int }", { Query: { secret: () => 1 } });
    const app = appWith({ schema: plain }).register(mercuriusPermissions, { rules: { "Query.*": "secret" } });
    const ask = await client(app);
    Object.defineProperty(app.graphql, "schema", { value: plain });
    expect((await ask("{ secret }", [])).errors).toEqual([expect.stringContaining("has replaced")]);
  });

  test("and runs nothing on a plain one from a preExecution hook", async () => {
    const secret = vi.fn(() => 1);
    const plain = build("type Query { secret: Int }", { Query: { secret } });
    const app = appWith({ schema: plain }).register(mercuriusPermissions, { rules: { "Query.*": "secret" } });
    app.register(async ({ graphql }) => graphql.addHook("preExecution", () => ({ schema: plain })));
    expect((await (await client(app))("{ secret }", [])).errors).toEqual([expect.stringContaining("has replaced")]);
    expect(secret).not.toHaveBeenCalled();
  });
});

test("app.graphql() refuses operations, also on a context that is used again and again", async () => {
  const hire = vi.fn(() => ({ id: "1" }));
  const app = appWith({
    schema: `${schema} extend type Employee { bank: Int @permission(name: "bank") }`,
    resolvers: { Mutation: { hire } },
  });
  await app;
  const earlyReference = app.graphql;
  await app.register(mercuriusPermissions, { ...options, rejectOperations: "mutations" }).ready();
  const context = { authorities: ["bank"] };
  for (let round = 0; round < 40; round++) await app.graphql("mutation { hire { bank } }", context);
  context.authorities = [];
  for (const graphql of [app.graphql, earlyReference]) {
    expect(summarize(await graphql.call(app, "mutation { hire { bank } }", context)).errors).toEqual([
      "hire.bank FORBIDDEN bank",
    ]);
  }
  expect(hire).toHaveBeenCalledTimes(40);
});

test("operations are still refused where Mercurius's list of hooks cannot be found", async () => {
  const hire = vi.fn();
  const app = appWith({ schema, resolvers: { Mutation: { hire } } });
  app.register(async ({ graphql }) =>
    graphql.addHook("preExecution", (_, __, context) => void delete context.preExecution),
  );
  app.register(mercuriusPermissions, { ...options, rules: { "Employee.id": "ids" }, rejectOperations: "all" });
  expect((await (await client(app))("mutation { hire { id } }", [])).errors).toEqual(["hire.id FORBIDDEN ids"]);
  expect(hire).not.toHaveBeenCalled();
});

test("a guarded response is not stored where the headers leave past the plugin's writeHead", async () => {
  const app = appWith({ schema, resolvers: { Query: { secret: () => 1 } } }).register(mercuriusPermissions, options);
  const wasWrapped: boolean[] = [];
  app.addHook("onSend", async (_, { raw }) => {
    wasWrapped.push(Object.hasOwn(raw, "writeHead"));
    delete raw.writeHead;
  });
  const { json, headers } = await post(await urlOf(app), "{ secret }", ["secret"]);
  expect([json.data, headers["cache-control"], wasWrapped]).toEqual([{ secret: 1 }, "no-store", [true]]);
});

test("a formatter that lists errors in another way still shows only denials", async () => {
  const errorFormatter = ({ data, errors }) => ({ statusCode: 200, response: { data, errors } });
  const ask = await client(appWith({ schema: deniedRows(), errorFormatter }).register(mercuriusPermissions));
  const { errors } = await ask(`{ ${Array.from({ length: 20 }, (_, n) => `a${n}: rows { needed }`).join(" ")} }`, []);
  expect(errors).toEqual(Array(3).fill(expect.stringContaining("FORBIDDEN")));
});

test("app.graphql() runs nothing until the schema is protected", async () => {
  const app = appWith({ schema, resolvers: { Query: { secret: () => 1 } } });
  await app.register(mercuriusPermissions, options);
  await expect(app.graphql("{ secret }", { authorities: [] })).rejects.toThrow("Await app.ready()");
  await app.ready();
  expect(summarize(await app.graphql("{ secret }", { authorities: [] }))).toEqual(denied);
});

test("Mercurius's formatter lists few of the repeats of a denial, also under jit", async () => {
  const counts: number[] = [];
  const app = appWith({ schema: deniedRows() });
  app.register(async ({ graphql }) => graphql.addHook("onResolution", ({ errors }) => void counts.push(errors.length)));
  const ask = await client(app.register(mercuriusPermissions));
  const aliases = Array.from({ length: 20 }, (_, index) => `a${index}: rows { needed }`);
  for (let round = 0; round < 3; round++) expect((await ask(`{ ${aliases.join(" ")} }`, [])).errors).toHaveLength(3);
  expect(counts).toEqual([103, 103, 103]);
});

test("a query may be sent as its syntax tree, in JSON", async () => {
  const ask = await client(appWith({ schema }).register(mercuriusPermissions, options));
  expect(await ask(JSON.stringify(parse("{ secret }")), [])).toEqual(denied);
});

describe("over a WebSocket", () => {
  async function start(more = {}) {
    const topic = createTopic();
    const Subscription = { hired: { subscribe: topic.subscribe }, paid: { subscribe: topic.subscribe } };
    const app = appWith({ schema, resolvers: { Query: { secret: () => 1 }, Subscription } });
    return { topic, url: await urlOf(app.register(mercuriusPermissions, { ...options, ...more })) };
  }

  test("a denied subscription never opens, and a query is guarded", async () => {
    const { topic, url } = await start();
    const run = connect(url, []);
    expect(await run("subscription { paid }")()).toEqual({ errors: ["paid FORBIDDEN secret"] });
    expect(topic.opened).toBe(0);
    expect(await run("{ secret }")()).toEqual(denied);
  });

  test("a subscription ends at the first event after a revocation", async () => {
    let held = ["secret"];
    const { topic, url } = await start({ authorities: () => held, rejectOperations: "all" });
    const next = connect(url, [])("subscription { paid }");
    await topic.untilListening(1);
    topic.publish({ paid: 1 });
    expect(await next()).toEqual({ data: { paid: 1 } });
    held = [];
    topic.publish({ paid: 2 });
    expect([await next(), await next()]).toEqual([
      { data: { paid: null }, errors: ["paid FORBIDDEN secret"] },
      "complete",
    ]);
  });

  test("each event's errors are bounded before they are formatted", async () => {
    const errorFormatter = vi.fn(mercurius.defaultErrorFormatter);
    const url = await listenWith({ schema: deniedRows(), options: {}, errorFormatter });
    const next = connect(url, [])("subscription { rows { needed } }");
    for (let event = 0; event < 2; event++) expect((await next()).errors.length).toBeLessThanOrEqual(4);
    expect(Math.max(...errorFormatter.mock.calls.map(([{ errors }]) => errors.length))).toBeLessThanOrEqual(4);
  });

  test("rejectOperations refuses a subscription that selects a denied field", async () => {
    const { topic, url } = await start({ rules: { "Employee.id": "ids" }, rejectOperations: "all" });
    const next = connect(url, [])("subscription ($all: Boolean!) { hired { id @include(if: $all) } }", { all: true });
    expect(await next()).toEqual({ errors: ["hired.id FORBIDDEN ids"] });
    expect(topic.opened).toBe(0);
  });
});

describe("federation", () => {
  const subgraphSdl = `
    extend type Query { book: Book }
    type Book @key(fields: "id") { id: ID!, title: String, cost: Int }
    type Author @key(fields: "id") { id: ID! }
  `;
  const rules = { Author: "authors", "Book.cost": "costs" };

  function subgraph(style, options: any = { rules }) {
    const load = vi.fn(({ id }) => ({ id, title: "loaded", cost: 5 }));
    const entity = {
      __resolveReference: style === "loaders" ? async (rows) => rows.map(({ obj }) => load(obj)) : load,
    };
    const app = appWith({ schema: buildFederationSchema(subgraphSdl), [style]: { Book: entity, Author: entity } });
    app.register(async ({ graphql }) => graphql.defineResolvers({ Query: { book: () => ({ id: "1", cost: 5 }) } }));
    return { load, app: app.register(mercuriusPermissions, options) };
  }

  test.each(["resolvers", "loaders"])("a denied entity is not loaded from %s, and its neighbour is", async (style) => {
    const { app, load } = subgraph(style);
    const ask = await client(app);
    const query = `{ _entities(representations: [{ __typename: "Book", id: "1" }, { __typename: "Author", id: "2" }]) {
      ... on Book { title } ... on Author { id } } }`;
    for (let round = 0; round < 3; round++) {
      expect(await ask(query, [])).toEqual({
        data: { _entities: [{ title: "loaded" }, null] },
        errors: ["_entities.1 FORBIDDEN authors"],
      });
    }
    expect(load.mock.calls.map(([{ id }]) => id)).toEqual(["1", "1", "1"]);
    expect(await ask(query, ["authors"])).toEqual({ data: { _entities: [{ title: "loaded" }, { id: "2" }] } });
  });

  test.each(["resolvers", "loaders"])(
    "an entity from %s that an object policy refuses is null in its position",
    async (style) => {
      const object = vi.fn(({ object }) => object.id !== "2");
      const { app } = subgraph(style, { rules: { Book: { policy: "isOpen" } }, policies: { isOpen: { object } } });
      const ask = await client(app);
      const books = ["1", "2", "3"].map((id) => `{ __typename: "Book", id: "${id}" }`);
      expect(await ask(`{ _entities(representations: [${books.join(", ")}]) { ... on Book { id } } }`, [])).toEqual({
        data: { _entities: [{ id: "1" }, null, { id: "3" }] },
      });
      expect(object.mock.calls.map(([{ object }]) => object.id)).toEqual(["1", "2", "3"]);
    },
  );

  async function gatewayApp() {
    const url = await urlOf(subgraph("resolvers").app);
    const app = Fastify();
    onTestFinished(() => app.close());
    const rewriteHeaders = ({ authorization }) => ({ authorization });
    return app.register(gateway as any, { gateway: { services: [{ name: "books", url, rewriteHeaders }] } });
  }

  test("a subgraph's denial reaches the client of a gateway", async () => {
    const ask = await client({ listen: async (address) => (await gatewayApp()).listen(address) });
    expect((await ask("{ book { cost } }", ["costs"])).data).toEqual({ book: { cost: 5 } });
    expect(await ask("{ book { cost } }", [])).toMatchObject({
      data: { book: { cost: null } },
      errors: [expect.stringContaining("FORBIDDEN")],
    });
  });

  test("a gateway does not start with rules of its own", async () => {
    const app: any = await gatewayApp();
    await expect(app.register(mercuriusPermissions, { rules }).ready()).rejects.toThrow(
      /A gateway .* in each subgraph/,
    );
  });
});

describe("hideForbidden on Mercurius", () => {
  const options = { hideForbidden: true };

  test("answers subscriptions, and queries over a socket, as a server of the view would", async () => {
    const schema = hidingSchema();
    const hiding = await listenWith({ schema, options });
    for (const held of [["secret"], []]) {
      const urls = [hiding, await listenWith({ schema: await visibleSchema(schema, held) })];
      const [actual, expected] = urls.map((url) => connect(url, held, (result) => result));
      for (const [name, query, variables] of [...SUBSCRIPTIONS, ["a query", "{ secret }"]]) {
        expect(await actual!(query, variables)(), name).toEqual(await expected!(query, variables)());
      }
    }
  });

  test("hides names from the variables of a syntax tree that brings its source, as graphql-tag's does", async () => {
    const hiding = openWith({ schema: hidingSchema(), options });
    const body = "query ($filter: Filter) { open(filter: $filter) }";
    const query = JSON.stringify({ ...parse(body, { noLocation: true }), loc: { start: 0, end: 0, source: { body } } });
    const answer = await hiding(httpRequest({ query, variables: { filter: { salari: 1 } } }, []));
    expect(answer.body).toContain("is not defined by type");
    expect(answer.body).not.toContain("salary");
  });

  test("chooses a subscription's view by the headers of the socket's first message, as the guards do", async () => {
    const authorities = ({ reply }) => reply.request.headers.scope;
    const url = await listenWith({ schema: hidingSchema({ authorities }), options });
    const socket = createClient({
      url: url.replace("http", "ws"),
      webSocketImpl: WebSocket,
      retryAttempts: 0,
      connectionParams: { scope: "secret" },
    });
    onTestFinished(() => socket.dispose());
    expect((await socket.iterate({ query: "subscription { alarm }" }).next()).value).toEqual({ data: { alarm: 1 } });
  });

  test("a query that jit compiled for a holder is hidden from the next caller", async () => {
    const hiding = openWith({ schema: hidingSchema(), options, jit: 1 });
    const ask = async (query, held) => (await hiding(httpRequest(query, held))).body;
    const introspection = `{ __type(name: "Memo") { name } }`;
    for (let round = 0; round < 3; round++) {
      expect(await ask("{ secret }", ["secret"])).toBe('{"data":{"secret":2}}');
      expect(await ask(introspection, ["secret"])).toContain('"Memo"');
    }
    expect(await ask("{ secret }", [])).toContain("Cannot query field");
    expect(await ask(introspection, [])).toBe('{"data":{"__type":null}}');
  });

  test("mercurius-cache gives nobody the introspection of another's view", async () => {
    const app = appWith({ schema: hidingSchema() }).register(mercuriusCache, { ttl: 600, all: true });
    const ask = await client(app.register(mercuriusPermissions, options));
    const fieldsFor = async (held) =>
      (await ask(`{ __type(name: "Row") { fields { name } } }`, held)).data.__type.fields;
    for (let round = 0; round < 2; round++) {
      expect(await fieldsFor(["secret"])).toEqual([{ name: "id" }, { name: "salary" }]);
      expect(await fieldsFor([])).toEqual([{ name: "id" }]);
    }
  });

  test("runs no query with a hidden field that a holder persisted", async () => {
    const persistedQueryProvider = mercurius.persistedQueryDefaults.automatic();
    const hiding = openWith({ schema: hidingSchema(), options, persistedQueryProvider });
    const ask = async (body, held) => (await hiding(httpRequest(body, held))).body;
    const { registering, byHash } = persisted("{ secret }");
    await ask(registering, ["secret"]);
    expect(await ask(byHash, ["secret"])).toContain('"secret":2');
    expect(await ask(byHash, [])).toContain("Cannot query field");
  });
});
