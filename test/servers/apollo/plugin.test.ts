import { setImmediate } from "node:timers/promises";
import { ApolloServer } from "@apollo/server";
import responseCachePlugin from "@apollo/server-plugin-response-cache";
import { ApolloServerPluginCacheControl } from "@apollo/server/plugin/cacheControl";
import { execute, version } from "graphql";
import { visibleSchema } from "graphql-granular-permissions";
import { permissionsPlugin } from "graphql-granular-permissions/apollo";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { request } from "../../support/http.js";
import { build, protect, summarize } from "../../support/schemas.js";
import { deniedRows, describePlugin, liveRulesOnOpen, NOT_STORED, PUBLIC_HEADERS } from "../contract.js";
import { connect } from "../../support/sockets.js";
import { describeHiding, hidingSchema, httpRequest, persisted } from "../hiding.js";
import { listenWith, openWith, serve } from "./support.js";

describePlugin(listenWith);
describeHiding(openWith);

const sdl = `
  directive @cacheControl(maxAge: Int) on FIELD_DEFINITION
  type Query { secret: Int @permission(name: "secret") @cacheControl(maxAge: 600) }
`;
const schemaOf = (secret: any = () => 1) => protect(sdl, { Query: { secret } });

/** A plugin that takes its time in one hook. */
const slowly = (hook, act) => ({
  requestDidStart: async () => ({ [hook]: (request) => setImmediate().then(() => void act(request)) }),
});

test("puts back the guard of a field that was deleted and added again", async () => {
  const schema: any = schemaOf();
  const fields = schema.getQueryType().getFields();
  const replacement = { ...fields.secret, resolve: () => 2 };
  delete fields.secret;
  fields.secret = replacement;
  const ask = await serve(schema, { plugins: [permissionsPlugin()] });
  expect((await ask("{ secret }", [])).result.errors).toEqual(["secret FORBIDDEN secret"]);
  expect((await ask("{ secret }", ["secret"])).result).toEqual({ data: { secret: 2 } });
});

describe.each([
  ["before", (ours, ...others) => [ours, ...others]],
  ["after", (ours, ...others) => [...others, ours]],
])("listed %s another plugin", (_, listing) => {
  test("rejectOperations waits for it to say who the caller is", async () => {
    const signIn = slowly("didResolveOperation", ({ contextValue }) => contextValue.authorities.reverse().pop());
    const ask = await serve(schemaOf(), { plugins: listing(permissionsPlugin({ rejectOperations: "all" }), signIn) });
    expect((await ask("{ secret }", ["secret"])).result).toEqual({ errors: ["secret FORBIDDEN secret"] });

    const grant = slowly("didResolveOperation", ({ contextValue }) => (contextValue.authorities = ["secret"]));
    const other = await serve(schemaOf(), { plugins: listing(permissionsPlugin({ rejectOperations: "all" }), grant) });
    expect((await other("{ secret }")).result).toEqual({ data: { secret: 1 } });
  });

  // Only its guard can tell that the second is private.
  const QUERIES = ["{ secret }", "query ($all: Boolean = true) { secret @include(if: $all) }"];

  test.each(
    ["didResolveSource", "didResolveOperation", "executionDidStart"].flatMap((hook) =>
      QUERIES.map((query) => [hook, query]),
    ),
  )("a context that it replaces in %s keeps %s out of caches", async (hook, query) => {
    const replace = slowly(
      hook,
      (request) => (request.contextValue = { authorities: request.contextValue.authorities }),
    );
    const ask = await serve(schemaOf(), { plugins: listing(permissionsPlugin(), replace, responseCachePlugin()) });
    expect(await ask(query, ["secret"])).toMatchObject({
      result: { data: { secret: 1 } },
      headers: NOT_STORED,
    });
    expect((await ask(query, [])).result.data).toEqual({ secret: null });
  });

  test.each(QUERIES)("%s is not cached where the start of execution cannot be seen", async (query) => {
    const replace = slowly("executionDidStart", (apollo) => {
      apollo.contextValue = { authorities: apollo.contextValue.authorities };
      Object.defineProperty(apollo.request, "operationName", { value: undefined });
    });
    const ask = await serve(schemaOf(), { plugins: listing(permissionsPlugin(), replace, responseCachePlugin()) });
    expect(await ask(query, ["secret"])).toMatchObject({ result: { data: { secret: 1 } }, headers: NOT_STORED });
    expect((await ask(query, [])).result.data).toEqual({ secret: null });
  });

  test("the response cache lets a live rule close a field at once", async () => {
    const { liveRules, close } = liveRulesOnOpen();
    const open = "extend type Query { open: Int @cacheControl(maxAge: 600) }";
    const plugins = listing(
      permissionsPlugin({ cache: "private" }),
      responseCachePlugin({ sessionId: async () => "ada" }),
    );
    const ask = await serve(protect(sdl + open, { Query: { open: () => 1 } }, { liveRules }), { plugins });
    expect((await ask("{ open }", [])).json).toEqual({ data: { open: 1 } });
    close();
    expect((await ask("{ open }", [])).result.errors).toEqual(["open FORBIDDEN"]);
  });

  test.each([
    ["never", { maxAge: 0, scope: "PRIVATE" }],
    ["private", { maxAge: 600, scope: "PRIVATE" }],
  ] as const)('it reads a restricted cache policy under cache: "%s"', async (cache, expected) => {
    const seen = vi.fn();
    const willSendResponse = async ({ overallCachePolicy: { maxAge, scope } }) => seen({ maxAge, scope });
    const reader = { requestDidStart: async () => ({ willSendResponse }) };
    for (const rejectOperations of [undefined, "all"] as const) {
      const ask = await serve(schemaOf(), { plugins: listing(permissionsPlugin({ cache, rejectOperations }), reader) });
      await ask("{ secret }", ["secret"]);
      expect(seen).toHaveBeenLastCalledWith(expected);
    }
  });
});

test("a refusal goes through formatError and the other plugins, which see the operation as it was sent", async () => {
  const seen = vi.fn();
  const willSendResponse = async ({ errors, document, request }) =>
    seen(errors.length, document.loc.source.body, request.variables);
  const ask = await serve(schemaOf(), {
    plugins: [{ requestDidStart: async () => ({ willSendResponse }) }, permissionsPlugin({ rejectOperations: "all" })],
    formatError: ({ message }) => ({ message: message.toUpperCase() }),
  });
  const { json } = await ask({ query: "query Named { secret }", operationName: "Named", variables: { a: 1 } }, []);
  expect(json).toEqual({ errors: [{ message: "YOU ARE NOT ALLOWED TO ACCESS QUERY.SECRET." }] });
  expect(seen.mock.calls).toEqual([[1, "query Named { secret }", { a: 1 }]]);
});

// `npm run check:peers` has the one version of graphql on which Apollo defers.
test.runIf(version === "17.0.0-alpha.9")("a deferred guarded field is checked, and kept from CDNs", async () => {
  const defer = `directive @defer(if: Boolean! = true, label: String) on FRAGMENT_SPREAD | INLINE_FRAGMENT
    extend type Query { open: Int }`;
  const schema = protect(sdl + defer, { Query: { secret: () => 1 } });
  const ask = async (options, authorities) => {
    const url = await listenWith({ schema, options, headers: PUBLIC_HEADERS });
    const accept = "multipart/mixed;incrementalSpec=v0.2, application/json";
    return fetch(url, request("{ open ... @defer { secret } }", authorities, { accept }));
  };
  const response = await ask({}, ["secret"]);
  expect(Object.fromEntries(response.headers)).toMatchObject(NOT_STORED);
  expect(await response.text()).toMatch(/"hasNext":true[^]*"secret":1/);
  const refused = await ask({ rejectOperations: "all" }, []);
  expect(summarize(await refused.json())).toEqual({ errors: ["secret FORBIDDEN secret"] });
});

test.runIf(version === "17.0.0-alpha.9")("a deferred part's errors are bounded before they are formatted", async () => {
  const typeDefs = "directive @defer(if: Boolean! = true, label: String) on FRAGMENT_SPREAD | INLINE_FRAGMENT";
  const formatError = vi.fn((error) => error);
  const url = await listenWith({ schema: deniedRows({}, typeDefs), options: {}, formatError });
  const accept = "multipart/mixed;incrementalSpec=v0.2, application/json";
  const text = await (await fetch(url, request("{ ... @defer { rows { needed } } }", [], { accept }))).text();
  expect(text).toMatch(/"hasNext":true[^]*"truncated":true/);
  expect(formatError.mock.calls.length).toBeLessThanOrEqual(4);
});

describe("with Apollo's gateway option", () => {
  // What @apollo/gateway gives the server. gateway.test.ts has the real one.
  function gatewayOf(apiSchema, coreSupergraphSdl?) {
    let load;
    const executor = ({ document, context }) => execute({ schema: apiSchema, document, contextValue: context });
    const gateway = {
      onSchemaLoadOrUpdate: (listener) => ((load = listener), () => undefined),
      load: async () => (load({ apiSchema, coreSupergraphSdl }), { executor }),
      stop: async () => undefined,
    };
    const logger = { ...console, error: () => undefined };
    const server = new ApolloServer({ gateway, logger, plugins: [permissionsPlugin()] } as never);
    return { server, update: (apiSchema) => load({ apiSchema, coreSupergraphSdl }) };
  }

  test("a supergraph that gains a rule is no longer served", async () => {
    const { server, update } = gatewayOf(build("type Query { secret: Int }"), "schema");
    await server.start();
    onTestFinished(() => server.stop());
    await expect(server.executeOperation({ query: "{ secret }" })).resolves.toBeDefined();
    update(schemaOf());
    await expect(server.executeOperation({ query: "{ secret }" })).rejects.toThrow("Internal server error");
  });

  test("an executor of a local schema, as GraphQL Modules has, still starts", async () => {
    const { server } = gatewayOf(schemaOf());
    const { body }: any = await server.executeOperation({ query: "{ secret }" });
    await server.stop();
    expect(summarize(body.singleResult).errors).toEqual(["secret UNAUTHENTICATED secret"]);
  });
});

describe("hideForbidden on Apollo", () => {
  const options = { hideForbidden: true };

  test.each([
    ["hides suggestions", { hideSchemaDetailsFromClientErrors: true }],
    ["has introspection off", { introspection: false }],
    ["formats errors", { formatError: ({ message }) => ({ message: `Oh: ${message}` }) }],
  ])("answers as a server of the view that %s", async (_, config) => {
    const schema = hidingSchema();
    const hiding = await openWith({ schema, options, ...config });
    const reference = await openWith({ schema: await visibleSchema(schema, []), ...config });
    for (const query of [
      "{ opem secret }",
      "{ secret __schema { __typename } secrets }",
      `{ ${"secret ".repeat(120)}}`,
    ]) {
      const sent = httpRequest(query, []);
      expect((await hiding(sent)).body).toEqual((await reference(sent)).body);
    }
  });

  test("with validation off, a hidden name still fails as one that never existed", async () => {
    const hiding = await openWith({ schema: hidingSchema(), options, dangerouslyDisableValidation: true });
    const ask = async (query) => (await hiding(httpRequest(query, []))).body;
    expect(await ask("{ secret }")).toBe((await ask("{ zzzzzz }")).replace("zzzzzz", "secret"));
    expect(JSON.parse(await ask("{ open }"))).toEqual({ data: { open: "limit 10" } });
  });

  test("leaves graphql-ws alone, where a caller's view can be served, guards and all", async () => {
    const guarded = hidingSchema({ policies: { never: () => false }, rules: { "Row.id": { policy: "never" } } });
    const subscribe = await connect({ schema: () => visibleSchema(guarded, []), context: { authorities: [] } });
    await expect(subscribe("subscription { alarm }").next()).rejects.toMatchObject([
      { message: 'Cannot query field "alarm" on type "Subscription".' },
    ]);
    expect((await subscribe("subscription { row { id } }").next()).errors).toEqual(["row.id FORBIDDEN"]);
  });

  test("persists no query with a hidden field, and runs none that a holder persisted", async () => {
    const hiding = await openWith({ schema: hidingSchema(), options });
    const ask = async (body, held) => (await hiding(httpRequest(body, held))).body;
    const { registering, byHash } = persisted("{ secret }");
    await ask(registering, []);
    expect(await ask(byHash, [])).toContain("PersistedQueryNotFound");
    await ask(registering, ["secret"]);
    expect(await ask(byHash, ["secret"])).toContain('"secret":2');
    expect(await ask(byHash, [])).toContain("Cannot query field");
  });

  test("the response cache keeps only what is the same for every caller", async () => {
    const plugins = [responseCachePlugin(), ApolloServerPluginCacheControl({ defaultMaxAge: 600 })];
    const hiding = await openWith({ schema: hidingSchema(), options, plugins });
    const query = `{ open __type(name: "Memo") { name } }`;
    expect((await hiding(httpRequest(query, ["secret"]))).body).toContain('"Memo"');
    expect(JSON.parse((await hiding(httpRequest(query, []))).body).data.__type).toBeNull();
  });
});
