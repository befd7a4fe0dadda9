import responseCachePlugin from "@apollo/server-plugin-response-cache";
import { ApolloServerPluginCacheControl } from "@apollo/server/plugin/cacheControl";
import { ApolloServerPluginCacheControlDisabled } from "@apollo/server/plugin/disabled";
import { graphql } from "graphql";
import { permissionsPlugin } from "graphql-granular-permissions/apollo";
import { describe, expect, test, vi } from "vitest";
import { protect } from "../../support/schemas.js";
import { serve } from "./support.js";

const sdl = `
  enum CacheControlScope { PUBLIC PRIVATE }
  directive @cacheControl(maxAge: Int, scope: CacheControlScope) on FIELD_DEFINITION | OBJECT
  type Query {
    open(draft: Boolean @permission(name: "secret")): Int @cacheControl(maxAge: 600)
    brief: Int @cacheControl(maxAge: 5)
    late: Int @cacheControl(maxAge: 600)
    secret: Int @permission(name: "secret") @cacheControl(maxAge: 600, scope: PUBLIC)
    unhinted: Int @permission(name: "secret")
    hinting: Int @permission(name: "secret")
    heading: Int @permission(name: "secret") @cacheControl(maxAge: 600)
    direct: Int @permission(name: "secret") @cacheControl(maxAge: 600)
    mine: Int @permission(policy: "always") @cacheControl(maxAge: 600)
    inner: Int @cacheControl(maxAge: 600)
    rows: [Row] @cacheControl(maxAge: 600)
    found: [Found] @cacheControl(maxAge: 600)
    shown: Shown @cacheControl(maxAge: 600)
    none: [Row] @cacheControl(maxAge: 600)
  }
  type Row { id: Int, secret: Int @permission(name: "secret") }
  type Memo @permission(name: "secret") { text: String }
  type Notice { text: String }
  union Found = Row | Memo
  union Shown = Row | Notice
`;

const PUBLIC_HEADERS = {
  "cache-control": "public, s-maxage=600",
  "cdn-cache-control": "max-age=600",
  "surrogate-control": "max-age=600",
};
const NOT_STORED = { "cache-control": "no-store", "cdn-cache-control": "no-store", "surrogate-control": "no-store" };

// Hands resolvers the request, as servers do whose resolvers set headers, and tells when each response is ready.
const exposeRequest = {
  async requestDidStart(request) {
    request.contextValue.request = request;
    return { willSendResponse: async () => void request.contextValue.sent.push(request.source) };
  },
};

async function start(plugins, config = {}) {
  let runs = 0;
  const sent = [];
  const count = () => ++runs;
  function setHeaders(_, __, { request }) {
    const headers = { ...PUBLIC_HEADERS, "cloudflare-cdn-cache-control": "max-age=600" };
    for (const [name, value] of Object.entries(headers)) request.response.http.headers.set(name, value);
    return count();
  }
  const Query = {
    ...Object.fromEntries(["open", "brief", "secret", "unhinted", "mine"].map((name) => [name, count])),
    heading: setHeaders,
    async late(...args: [any, any, any]) {
      await vi.waitUntil(() => sent.length > 0, { timeout: 60_000 });
      return setHeaders(...args);
    },
    hinting(_, __, { request }, info) {
      info.cacheControl.setCacheHint({ maxAge: 600, scope: "PUBLIC" });
      request.overallCachePolicy.replace({ maxAge: 600, scope: "PUBLIC" });
      return count();
    },
    direct(_, __, { res }) {
      for (const [name, value] of Object.entries(PUBLIC_HEADERS)) res.setHeader(name, value);
      return count();
    },
    async inner(_, __, context, { schema }) {
      return (await graphql({ schema, source: "{ secret }", contextValue: { ...context } })).data!.secret;
    },
    rows: () => [{ id: count(), secret: 1 }],
    shown: () => (count(), { __typename: "Notice" }),
    none: () => (count(), []),
    found: () => (count(), [{ __typename: "Memo" }]),
  };
  const schema = protect(sdl, { Query }, { policies: { always: () => true } });
  const ask = await serve(schema, { plugins: [exposeRequest, ...plugins], ...config }, { sent });
  return { ask, runs: () => runs };
}

// The first authority stands for the session.
const responseCache = () => responseCachePlugin({ sessionId: async ({ contextValue }) => contextValue.authorities[0] });

test("without the plugin, the response cache hands guarded data to another caller", async () => {
  const { ask } = await start([responseCache()]);
  await ask("{ secret }", ["ada", "secret"]);
  expect((await ask("{ secret }", ["bo"])).result).toEqual({ data: { secret: 1 } });
});

describe.each([
  ["before", (options?) => [permissionsPlugin(options), responseCache()]],
  ["after", (options?) => [responseCache(), permissionsPlugin(options)]],
])("with the plugin listed %s the response cache", (_, pluginsOf) => {
  test.each([
    ["a public hint in the schema", "{ secret }"],
    ["hints that its resolver sets", "{ hinting }"],
    ["headers that its resolver sets through Apollo", "{ heading }"],
    ["headers that its resolver sets on the Node.js response", "{ direct }"],
    ["a guarded field in a list", "{ rows { secret } }"],
    ["a guarded field in an empty list", "{ none { secret } }"],
    ["a guarded field that a variable selects", "query ($all: Boolean = true) { secret @include(if: $all) }"],
    ["a guarded argument", "{ open(draft: true) }"],
    ["a withheld type", "{ found { __typename } }"],
    ["a policy alone", "{ mine }"],
    ["a guarded field in an operation that a resolver runs", "{ inner }"],
  ])("nothing stores a response with %s", async (_, query) => {
    const { ask, runs } = await start(pluginsOf());
    const { headers, result } = await ask(query, ["ada", "secret"]);
    expect(result.errors).toBeUndefined();
    expect(headers).toMatchObject(NOT_STORED);
    expect(headers).not.toHaveProperty("cloudflare-cdn-cache-control");
    await ask(query, ["ada", "secret"]);
    expect(runs()).toBe(2);
  });

  test.each([
    "{ open }",
    "{ rows { id } }",
    "{ open secret @skip(if: true) }",
    "query ($all: Boolean = false) { open secret @include(if: $all) }",
    "query ($all: Boolean = false) { open ...More @include(if: $all) } fragment More on Query { secret }",
  ])("%s touches no rule and keeps its caching", async (query) => {
    const { ask, runs } = await start(pluginsOf({ rejectOperations: "all" }));
    await ask("{ secret }", ["ada", "secret"]);
    const first = await ask(query, ["ada", "secret"]);
    expect(first.headers["cache-control"]).toBe("max-age=600, public");
    expect(first.headers).not.toHaveProperty("cdn-cache-control");
    expect((await ask(query, ["bo"])).result).toEqual(first.result);
    expect(runs()).toBe(2);
  });

  test("a guarded field of a type that is not returned leaves a response cacheable", async () => {
    const { ask } = await start(pluginsOf());
    const { headers } = await ask("{ shown { ... on Notice { text } ... on Row { secret } } }", ["ada", "secret"]);
    expect(headers["cache-control"]).toBe("max-age=600, public");
  });

  test("each operation of a document is judged by itself", async () => {
    const { ask } = await start(pluginsOf());
    const query = "query Open { open } query Secret { secret }";
    const cachingOf = async (operationName) =>
      (await ask({ query, operationName }, ["ada", "secret"])).headers["cache-control"];
    expect([await cachingOf("Open"), await cachingOf("Secret"), await cachingOf("Open")]).toEqual([
      "max-age=600, public",
      "no-store",
      "max-age=600, public",
    ]);
  });

  test.each([undefined, "all"])("a private entry serves its own caller alone (rejectOperations: %s)", async (mode) => {
    const { ask } = await start(pluginsOf({ cache: "private", rejectOperations: mode }));
    for (let time = 0; time < 2; time++) {
      const { headers, result } = await ask("{ secret }", ["ada", "secret"]);
      expect([headers["cache-control"], result]).toEqual(["max-age=600, private", { data: { secret: 1 } }]);
    }
    expect((await ask("{ secret }", ["cy", "secret"])).result).toEqual({ data: { secret: 2 } });
    const denied = await ask("{ secret }", ["bo"]);
    expect(denied.result.errors).toEqual(["secret FORBIDDEN secret"]);
    expect(denied.headers).toMatchObject(NOT_STORED);
  });

  test("a private entry outlives a revocation, unless every operation is checked first", async () => {
    for (const [rejectOperations, afterwards] of [
      [undefined, { data: { secret: 1 } }],
      ["all", { errors: ["secret FORBIDDEN secret"] }],
    ]) {
      const { ask } = await start(pluginsOf({ cache: "private", rejectOperations }));
      await ask("{ secret }", ["ada", "secret"]);
      expect((await ask("{ secret }", ["ada"])).result).toEqual(afterwards);
    }
  });

  test("private caching needs a hint, and stays private whatever a resolver sets", async () => {
    const { ask } = await start(pluginsOf({ cache: "private" }));
    expect((await ask("{ unhinted }", ["ada", "secret"])).headers).toMatchObject(NOT_STORED);
    for (const field of ["hinting", "heading", "direct"]) {
      const { headers } = await ask(`{ ${field} }`, ["ada", "secret"]);
      expect(headers).toMatchObject({ ...NOT_STORED, "cache-control": "max-age=600, private" });
      expect((await ask(`{ ${field} }`, ["bo"])).result.data).toEqual({ [field]: null });
    }
  });
});

test.each([
  ["is disabled", ApolloServerPluginCacheControlDisabled()],
  ["sets no headers", ApolloServerPluginCacheControl({ calculateHttpHeaders: false })],
  ["sets headers only if cacheable", ApolloServerPluginCacheControl({ calculateHttpHeaders: "if-cacheable" })],
  ["has a default age", ApolloServerPluginCacheControl({ defaultMaxAge: 600 })],
])("a guarded response forbids storing where Apollo's cache control %s", async (_, cacheControl) => {
  const { ask } = await start([cacheControl, permissionsPlugin()]);
  expect((await ask("{ unhinted heading }", ["secret"])).headers).toMatchObject(NOT_STORED);
});

describe("a batch", () => {
  async function headersOf(fields, options?) {
    const { ask } = await start([permissionsPlugin(options)], { allowBatchedHttpRequests: true });
    const { headers, result } = await ask(
      fields.map((field) => ({ query: `{ ${field} }` })),
      ["secret"],
    );
    expect(result.map(({ data }) => Object.keys(data)[0])).toEqual(fields);
    return headers;
  }

  test.each([
    ["secret", "open"],
    ["open", "secret"],
    ["secret", "late"],
  ])("of %s and %s is not stored", async (...fields) => {
    expect(await headersOf(fields)).toMatchObject(NOT_STORED);
  });

  test.each([
    ["secret", "brief", "max-age=5, private"],
    ["brief", "secret", "max-age=5, private"],
    ["secret", "late", "max-age=600, private"],
    ["unhinted", "late", "no-store"],
  ])("of %s and %s gets %s under private caching", async (first, second, header) => {
    expect(await headersOf([first, second], { cache: "private" })).toMatchObject({
      ...NOT_STORED,
      "cache-control": header,
    });
  });

  test("that touches no rule keeps its caching", async () => {
    expect((await headersOf(["open", "brief"]))["cache-control"]).toBe("max-age=5, public");
  });

  test("still fills the response cache with its unguarded operations", async () => {
    const { ask, runs } = await start([permissionsPlugin(), responseCache()], { allowBatchedHttpRequests: true });
    await ask([{ query: "{ secret }" }, { query: "{ late }" }], ["ada", "secret"]);
    const { result } = await ask([{ query: "{ secret }" }, { query: "{ late }" }], ["bo"]);
    expect(result).toEqual([{ data: { secret: null }, errors: ["secret FORBIDDEN secret"] }, { data: { late: 2 } }]);
    expect(runs()).toBe(2);
  });
});
