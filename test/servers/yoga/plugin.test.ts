import { useGraphQlJit } from "@envelop/graphql-jit";
import { useGraphQLModules } from "@envelop/graphql-modules";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { useDeferStream } from "@graphql-yoga/plugin-defer-stream";
import { createInMemoryCache, useResponseCache } from "@graphql-yoga/plugin-response-cache";
import { parse, versionInfo } from "graphql";
import {
  memoryCatalog,
  PermissionConfigError,
  permissionTypeDefs,
  protectSchema,
  visibleSchema,
} from "graphql-granular-permissions";
import { usePermissions } from "graphql-granular-permissions/yoga";
import { createApplication, createModule } from "graphql-modules";
import { useSchema, YogaServer } from "graphql-yoga";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { request } from "../../support/http.js";
import { build, protect, summarize } from "../../support/schemas.js";
import { createTopic } from "../../support/sockets.js";
import { deniedRows, describePlugin, liveRulesOnOpen, NOT_STORED } from "../contract.js";
import { describeHiding, hidingSchema, httpRequest, SUBSCRIPTIONS } from "../hiding.js";
import { listen, listenWith, openWith, serve, yogaOf } from "./support.js";

describePlugin(listenWith);
describeHiding(openWith);

const sdl = `
  type Query { open: Int, secret: Int @permission(name: "secret"), user: User, post: Post, memo: Memo, node: Node }
  type Mutation { edit: Post, pay: Int @permission(name: "secret") }
  type Subscription { count: Count }
  type Count { open: Int, secret: Int @permission(name: "secret") }
  interface Node { id: ID!, name: String }
  type User implements Node { id: ID! @permission(name: "ids"), name: String }
  type Post { id: ID!, title: String, secret: Int @permission(name: "secret") }
  type Memo @permission(name: "secret") { id: ID!, text: String }
`;
const denied = { data: { secret: null }, errors: ["secret FORBIDDEN secret"] };

function counting(options?) {
  let runs = 0;
  const topic = createTopic();
  const user = () => ({ __typename: "User", id: "u", name: `run ${++runs}` });
  const post = () => ({ id: "p", title: `run ${++runs}`, secret: 1 });
  const memo = () => ({ id: "m", text: `run ${++runs}` });
  const Query = { open: () => ++runs, secret: () => ++runs, user, node: user, post, memo };
  const resolvers = { Query, Mutation: { edit: post }, Subscription: { count: { subscribe: topic.subscribe } } };
  return { schema: protect(sdl, resolvers, options), runs: () => runs, topic };
}

describe("refuses to start", () => {
  test("on a rule that nothing enforces", () => {
    expect(() => yogaOf({ schema: build(sdl), plugins: [usePermissions()] })).toThrow(PermissionConfigError);
  });

  test("on a Yoga that lacks the hook for its headers", () => {
    const ageing = { onYogaInit: ({ yoga }) => void (delete yoga.version, delete yoga.onExecutionResultHooks) };
    expect(() => yogaOf({ schema: counting().schema, plugins: [ageing, usePermissions()] })).toThrow("5.7 or later");
  });

  test("beside a plugin that never stops moving itself last", () => {
    const restless = { onPluginInit: ({ plugins }) => void plugins.push(restless) };
    expect(() => yogaOf({ schema: counting().schema, plugins: [usePermissions(), restless] })).toThrow("one version");
  });

  test("on an option that only a later version's listing knows", () => {
    const later = { [Symbol.for("graphql-granular-permissions.listed-options")]: { novel: true } };
    expect(() => yogaOf({ schema: counting().schema, plugins: [usePermissions(), later] })).toThrow('"novel"');
  });

  test("on a bad option", () => {
    expect(() => usePermissions({ rejectOperation: "all" } as never)).toThrow(/^usePermissions: unknown option/);
  });

  test.each([
    ["a promise", (schema) => Promise.resolve(schema)],
    ["a function", (schema) => () => schema],
  ])("or, where the schema is %s, to answer", async (_, later) => {
    const plain = await serve(later(build(sdl, { Query: { secret: () => 1 } })), [usePermissions()]);
    const { status, json } = await plain("{ secret }", []);
    expect([status, json.data]).toEqual([500, undefined]);

    const catalog = memoryCatalog();
    const ask = await serve(later(counting().schema), [usePermissions({ catalog })]);
    expect((await ask("{ secret }", [])).result).toEqual(denied);
    expect((await catalog.list()).map(({ name }) => name)).toEqual(["ids", "secret"]);
  });

  test("or to answer until the catalog is reconciled", async () => {
    const catalog = memoryCatalog();
    let isDown = true;
    const transaction = (run) => (isDown ? Promise.reject(new Error("down")) : catalog.transaction(run));
    const ask = await serve(counting().schema, [usePermissions({ catalog: { ...catalog, transaction } })]);
    expect((await ask("{ open }")).status).toBe(500);
    isDown = false;
    expect((await ask("{ open }")).result).toEqual({ data: { open: 1 } });
    expect(await catalog.list()).toHaveLength(2);
  });
});

describe.each([
  ["before", (ours, ...others) => [ours, ...others]],
  ["after", (ours, ...others) => [...others, ours]],
])("listed %s", (_, listing) => {
  describe("the response cache", () => {
    async function start(cacheOptions = {}, options?, ...others) {
      const { schema, runs } = counting();
      const cache = createInMemoryCache();
      const stored = vi.spyOn(cache, "set");
      const caching = useResponseCache({ session: () => null, cache, ...cacheOptions });
      return { ask: await serve(schema, listing(usePermissions(options), caching, ...others)), runs, stored };
    }
    // The first authority stands for the session.
    const session = (request) => JSON.parse(request.headers.get("authorization"))?.[0] ?? null;

    test.each([
      ["its defaults", {}],
      ["a session", { session }],
      ["options that store everything", { shouldCacheResult: () => true, onTtl: () => 60_000 }],
    ])("with %s stores no guarded response, and still stores others", async (_, cacheOptions) => {
      const { ask, runs, stored } = await start(cacheOptions);
      const { json, headers } = await ask("{ secret post { title } }", ["ada", "secret"]);
      expect(json).toEqual({ data: { secret: 1, post: { title: "run 2" } } });
      expect(headers).toMatchObject(NOT_STORED);
      expect((await ask("{ secret post { title } }", ["bo"])).result.errors).toEqual(denied.errors);
      expect(stored).not.toHaveBeenCalled();

      for (let time = 0; time < 2; time++) expect((await ask("{ open }", ["bo"])).json).toEqual({ data: { open: 4 } });
      expect(runs()).toBe(4);
    });

    test.each(["user", "node"])("adds no denial of an id that nobody selected on %s", async (field) => {
      const { ask } = await start();
      // No mutation could invalidate an entry that lacks the id.
      for (const name of ["run 1", "run 2"]) {
        expect((await ask(`{ ${field} { name } }`, [])).json).toEqual({ data: { [field]: { name } } });
      }
      const { result } = await ask(`{ ${field} { __responseCacheId: id } }`, []);
      expect(result.errors).toEqual([`${field}.__responseCacheId FORBIDDEN ids`]);
    });

    // Earlier releases of envelop append whatever a plugin adds.
    test("stores no guarded response where another plugin appends it", async () => {
      const appending = { onPluginInit: ({ plugins }) => void plugins.push(useResponseCache({ session: () => null })) };
      const ask = await serve(counting().schema, listing(usePermissions(), appending));
      expect((await ask("{ secret }", ["secret"])).json).toEqual({ data: { secret: 1 } });
      expect((await ask("{ secret }", [])).result).toEqual(denied);
    });

    test("does not warn of the order of plugins when a mutation is refused", async () => {
      const warn = vi.spyOn(console, "warn");
      onTestFinished(() => warn.mockRestore());
      const { ask } = await start({}, { rejectOperations: "mutations" });
      expect((await ask("mutation { pay }", [])).result).toEqual({ errors: ["pay FORBIDDEN secret"] });
      expect(warn).not.toHaveBeenCalled();
    });

    test("invalidates entries after a guarded mutation", async () => {
      const { ask } = await start();
      await ask("{ post { title } }", []);
      expect((await ask("mutation { edit { secret } }", ["secret"])).json).toEqual({ data: { edit: { secret: 1 } } });
      expect((await ask("{ post { title } }", [])).json).toEqual({ data: { post: { title: "run 3" } } });
    });

    test('under cache: "private" keeps a guarded response for its own session', async () => {
      const { ask } = await start({ session }, { cache: "private" });
      for (let time = 0; time < 2; time++) {
        const { json, headers } = await ask("{ memo { text } }", ["ada", "secret"]);
        expect(json).toEqual({ data: { memo: { text: "run 1" } } });
        expect(headers).toMatchObject(NOT_STORED);
      }
      expect((await ask("{ memo { text } }", ["bo"])).result.data).toEqual({ memo: null });
    });

    test('under cache: "private" stores none without a session', async () => {
      const { ask, stored } = await start({}, { cache: "private" });
      expect((await ask("{ secret }", ["secret"])).json).toEqual({ data: { secret: 1 } });
      expect(stored).not.toHaveBeenCalled();
    });

    test.each([
      "{ __typename @skip(if: true) secret }",
      '{ __responseCacheTypeName: __type(name: "Int") { name } secret }',
    ])('under cache: "private" stores none without a session for %s', async (query) => {
      const { ask } = await start({}, { cache: "private" });
      expect((await ask(query, ["secret"])).json.data).toEqual({ secret: 1 });
      expect((await ask(query, [])).result).toEqual(denied);
    });

    test.each(["never", "private"])("that stores mutations stores no guarded one, under cache: %j", async (cache) => {
      const { ask } = await start({ invalidateViaMutation: false }, { cache });
      expect((await ask("mutation { edit { secret } }", ["secret"])).json).toEqual({ data: { edit: { secret: 1 } } });
      expect((await ask("mutation { edit { secret } }", [])).json.data).toEqual({ edit: { secret: null } });
    });

    test("serves a private entry only once rejectOperations has passed the caller", async () => {
      const { ask } = await start({ session }, { cache: "private", rejectOperations: "all" });
      for (let time = 0; time < 2; time++)
        expect((await ask("{ secret }", ["ada", "secret"])).json.data).toEqual({ secret: 1 });
      expect((await ask("{ secret }", ["ada"])).result).toEqual({ errors: denied.errors });
    });

    test("lets a live rule close a field at once", async () => {
      const { liveRules, close } = liveRulesOnOpen();
      const plugins = listing(usePermissions({ cache: "private" }), useResponseCache({ session }));
      const ask = await serve(counting({ liveRules }).schema, plugins);
      expect((await ask("{ open }", ["ada"])).json).toEqual({ data: { open: 1 } });
      close();
      expect((await ask("{ open }", ["ada"])).result.errors).toEqual(["open FORBIDDEN"]);
    });

    test("stores no response whose deferred part is guarded", async () => {
      const { ask, stored } = await start({}, undefined, useDeferStream());
      const accept = { accept: "multipart/mixed" };
      const response = await fetch(ask.url, request("{ open ... @defer { secret } }", ["secret"], accept));
      const text = await response.text();
      expect(text).toContain('"secret":2');
      expect(text).not.toContain("__responseCache");
      expect(Object.fromEntries(response.headers)).toMatchObject(NOT_STORED);
      expect(stored).not.toHaveBeenCalled();
    });

    test("stores no guarded response where a plugin replaces the context", async () => {
      const replacing = {
        onExecute: ({ executeFn, setExecuteFn }) =>
          setExecuteFn((args) => executeFn({ ...args, contextValue: { authorities: args.contextValue.authorities } })),
      };
      const { ask, stored } = await start({}, undefined, replacing);
      expect(await ask("{ secret }", ["secret"])).toMatchObject({ json: { data: { secret: 1 } }, headers: NOT_STORED });
      expect(stored).not.toHaveBeenCalled();
    });
  });

  describe("useGraphQLModules", () => {
    const rules = { "Query.secret": "secret" };
    function applicationOf(config = {}) {
      const typeDefs = parse(`${permissionTypeDefs} type Query { secret: Int }`);
      return createApplication({
        modules: [createModule({ id: "a", typeDefs, resolvers: { Query: { secret: () => 1 } } })],
        ...config,
      });
    }

    test("does not start when that swaps the protected schema for a plain one", () => {
      const application = applicationOf();
      const plugins = listing(usePermissions(), useGraphQLModules(application));
      expect(() => yogaOf({ schema: protectSchema(application.schema, { rules }), plugins })).toThrow(
        /Query\.secret: A plugin has replaced the protected schema.*schemaBuilder/,
      );
    });

    test("does not start on a Yoga that keeps its schema elsewhere, until that is a function", () => {
      class Rearranged extends YogaServer<object, object> {
        constructor({ schema, plugins, ...options }: any) {
          super({ ...options, plugins: [useSchema(schema), ...plugins] });
        }
      }
      const application = applicationOf();
      const schema = protectSchema(application.schema, { rules });
      const plugins = listing(usePermissions(), useGraphQLModules(application));
      expect(() => new Rearranged({ schema, plugins })).toThrow(/does not show its "schema" option.*schema: \(\) =>/);
      expect(() => new Rearranged({ schema: () => schema, plugins: [usePermissions()] })).not.toThrow();
    });

    test("only warns of a schema without rules where Yoga was given none", () => {
      const logging = { warn: vi.fn() };
      const logged = { onYogaInit: ({ yoga }) => void (yoga.log = logging) };
      yogaOf({ plugins: [logged, ...listing(usePermissions(), useGraphQLModules(applicationOf()))] });
      expect(logging.warn).toHaveBeenCalledWith(expect.stringContaining("may have replaced the protected one"));
    });

    test("serves a schema that its schemaBuilder protects", async () => {
      const application = applicationOf({
        schemaBuilder: (input) => protectSchema(makeExecutableSchema(input), { rules }),
      });
      const ask = await serve(undefined, listing(usePermissions(), useGraphQLModules(application)));
      expect(await ask("{ secret }", ["secret"])).toMatchObject({ json: { data: { secret: 1 } }, headers: NOT_STORED });
      expect((await ask("{ secret }", [])).result).toEqual(denied);
    });
  });

  describe("another executor", () => {
    function remote(isChosen: any = () => true) {
      const sent: string[] = [];
      const execute = ({ document }) => {
        sent.push(document.loc.source.body);
        return { data: { secret: 500, pay: 500 } };
      };
      return {
        sent,
        plugin: { onExecute: ({ context, setExecuteFn }) => void (isChosen(context) && setExecuteFn(execute)) },
      };
    }

    test("that calls no resolvers is sent no operation", async () => {
      const { sent, plugin } = remote();
      const ask = await serve(counting().schema, listing(usePermissions(), plugin), { maskedErrors: false });
      for (const query of ["{ secret }", "mutation { pay }"]) {
        const { json } = await ask(query, []);
        expect(json.data).toBeUndefined();
        expect(json.errors[0].message).toMatch(/executor that calls no resolvers.*in each subgraph/);
      }
      expect(new Set(sent)).toEqual(new Set(["{ permissionsProbe }"]));
    });

    test("that is chosen for a later request gives away no guarded field", async () => {
      const { plugin } = remote(({ authorities }) => authorities.length === 0);
      const caching = useResponseCache({ session: () => null });
      const ask = await serve(counting().schema, listing(usePermissions(), caching, plugin));
      expect((await ask("{ secret }", ["secret"])).json).toEqual({ data: { secret: 1 } });
      expect((await ask("{ secret }", [])).json.data).toBeUndefined();
    });

    test("serves a schema with no rules", async () => {
      const ask = await serve(build("type Query { secret: Int }"), listing(usePermissions(), remote().plugin));
      expect((await ask("{ secret }")).json.data.secret).toBe(500);
    });

    // graphql-jit needs graphql 16.
    test.skipIf(versionInfo.major > 16)("such as graphql-jit, which calls resolvers, works", async () => {
      const ask = await serve(
        counting().schema,
        listing(usePermissions({ rejectOperations: "mutations" }), useGraphQlJit()),
      );
      expect(await ask("{ secret }", ["secret"])).toMatchObject({ json: { data: { secret: 1 } }, headers: NOT_STORED });
      expect((await ask("{ secret }", [])).result).toEqual(denied);
      expect((await ask("mutation { edit { secret } }", [])).result.data).toBeUndefined();
    });
  });
});

describe.skipIf(versionInfo.major > 16)("under graphql-jit, the operation that is checked is the one that runs", () => {
  const document = parse(`
    mutation Write { edit { ...Secret } }
    query Read { open }
    subscription Open { count { open } }
    subscription Secret { count { secret } }
    fragment Secret on Post { secret }
  `);
  function serving(plugins) {
    const { schema, runs, topic } = counting();
    const yoga = yogaOf({
      schema,
      plugins: [usePermissions({ rejectOperations: "all" }), useGraphQlJit(), ...plugins],
    });
    const call = (way, operationName, authorities, sent = document) =>
      yoga.getEnveloped()[way]({ schema, document: sent, operationName, contextValue: { authorities } });
    return { call, runs, topic };
  }
  // As a response cache does, it hands on a document of its own.
  const copy = { ...document };
  const passingCopy = {
    onExecute: ({ executeFn, setExecuteFn }) =>
      setExecuteFn((args) => executeFn(args.operationName ? { ...args, document: copy } : args)),
  };

  test.each([
    ["alone", []],
    ["behind another plugin", [passingCopy]],
  ])("of a document with several, %s", async (_, plugins) => {
    const { call } = serving(plugins);
    expect((await call("execute", "Write", ["secret"])).data).toEqual({ edit: { secret: 1 } });
    expect((await call("execute", "Read", [])).data).toEqual({ open: expect.any(Number) });
  });

  test("of two subscriptions", async () => {
    const { call, topic } = serving([]);
    await (await call("subscribe", "Secret", ["secret"])).return();
    const events = await call("subscribe", "Open", []);
    const first = events.next();
    await topic.untilListening(1);
    topic.publish({ count: { open: 1, secret: 2 } });
    expect((await first).value.data).toEqual({ count: { open: 1 } });
    await events.return();
  });

  test.each(["Other", ""])("so none runs for the unknown name %j", async (name) => {
    const logged = vi.spyOn(console, "error").mockImplementation(() => undefined);
    onTestFinished(() => logged.mockRestore());
    const { call, runs } = serving([]);
    const write = parse("mutation Write { edit { secret } }");
    await call("execute", "Write", ["secret"], write);
    expect((await call("execute", name, [], write)).errors[0].message).toMatch(
      /Unknown operation|Must provide an operation/,
    );
    expect(runs()).toBe(1);
  });
});

test("without validation, a mutation cannot pass under the name of a query", async () => {
  const { schema, runs } = counting();
  const yoga = yogaOf({ schema, plugins: [usePermissions({ rejectOperations: "mutations" })] });
  const document = parse("query X { open } mutation X { edit { secret } }");
  const { errors } = await yoga.getEnveloped().execute({ schema, document, operationName: "X", contextValue: {} });
  expect(errors).toMatchObject([{ message: 'There can be only one operation named "X".' }]);
  expect(runs()).toBe(0);
});

test("a subscription is refused as a whole, and otherwise reads the authorities for each event", async () => {
  let held = ["secret"];
  const { schema, topic } = counting({ authorities: () => held });
  const { url } = await serve(schema, [usePermissions({ rejectOperations: "all" })]);
  const open = () => fetch(url, request("subscription { count { secret } }", [], { accept: "text/event-stream" }));
  async function nextEvent(reader) {
    for (;;) {
      const data = /^data: (.+)$/m.exec(Buffer.from((await reader.read()).value).toString());
      if (data) return summarize(JSON.parse(data[1]!));
    }
  }

  const events = (await open()).body!.getReader();
  await topic.untilListening(1);
  topic.publish({ count: { secret: 1 } });
  expect(await nextEvent(events)).toEqual({ data: { count: { secret: 1 } } });
  held = [];
  topic.publish({ count: { secret: 2 } });
  expect((await nextEvent(events)).data).toEqual({ count: { secret: null } });

  expect(await nextEvent((await open()).body!.getReader())).toEqual({ errors: ["count.secret FORBIDDEN secret"] });
  expect(topic.opened).toBe(1);
});

describe("past maxDenialErrors, errors are bounded before they are masked", () => {
  test.each([
    ["each event", "subscription { rows { needed } }", "text/event-stream", 2],
    ["deferred parts", "{ ... @defer { rows { needed } } }", "multipart/mixed", 1],
  ])("in %s", async (_, query, accept, results) => {
    const maskError = vi.fn((error) => error);
    const url = await listen({
      schema: deniedRows(),
      plugins: [useDeferStream(), usePermissions()],
      maskedErrors: { maskError },
    });
    const text = await (await fetch(url, request(query, [], { accept }))).text();
    expect(text.match(/"FORBIDDEN"/g)!.length).toBeLessThanOrEqual(4 * results);
    expect(text.match(/"truncated":true/g)).toHaveLength(results);
    expect(maskError.mock.calls.length).toBeLessThanOrEqual(4 * results);
  });
});

describe("hideForbidden on Yoga", () => {
  const options = { hideForbidden: true };

  test("answers subscriptions as a server of the view would", async () => {
    const schema = hidingSchema();
    const hiding = openWith({ schema, options });
    for (const held of [["secret"], []]) {
      const reference = openWith({ schema: await visibleSchema(schema, held) });
      for (const [name, query, variables] of SUBSCRIPTIONS) {
        const sent = httpRequest({ query, variables }, held);
        Object.assign(sent.headers, { accept: "text/event-stream" });
        const [actual, expected] = [await hiding(sent), await reference(sent)];
        expect([actual.status, actual.body], name).toEqual([expected.status, expected.body]);
      }
    }
  });

  test("the response cache gives nobody the answer to a request that only a holder may send", async () => {
    const caching = useResponseCache({ session: () => null, ttlPerSchemaCoordinate: { "Query.__schema": undefined } });
    const hiding = openWith({ schema: hidingSchema(), options, plugins: [caching] });
    const ask = async (query, held) => (await hiding(httpRequest(query, held))).body;
    expect(await ask("{ open secret @skip(if: true) }", ["secret"])).toBe('{"data":{"open":"limit 10"}}');
    expect(await ask("{ open secret @skip(if: true) }", [])).toContain("Cannot query field");
    expect(await ask("{ __schema { types { name } } }", ["secret"])).toContain('{"name":"Memo"}');
    expect(await ask("{ __schema { types { name } } }", [])).not.toMatch(/Memo|__responseCache/);
  });

  test("starts no other plugin twice", () => {
    const onPluginInit = vi.fn();
    yogaOf({ schema: hidingSchema(), plugins: [{ onPluginInit }, usePermissions(options)] });
    expect(onPluginInit).toHaveBeenCalledTimes(1);
  });

  test("a cache of validations that is appended to the plugins lets no invalid request run", async () => {
    const results = new Map();
    const caching = {
      onValidate({ params: { schema }, setResult }) {
        if (results.has(schema)) setResult(results.get(schema));
        return ({ result }) => void results.set(schema, result);
      },
    };
    const appending = { onPluginInit: ({ plugins }) => void plugins.push(caching) };
    const hiding = openWith({ schema: hidingSchema(), options, plugins: [appending] });
    expect((await hiding(httpRequest("{ open missing }", ["secret"]))).body).toContain("Cannot query field");
  });

  test("where a plugin skips validation, a hidden name still fails as one that never existed", async () => {
    const skipping = { onValidate: ({ setResult }) => void setResult([]) };
    const hiding = openWith({ schema: hidingSchema(), options, plugins: [skipping] });
    const ask = async (query) => (await hiding(httpRequest(query, []))).body;
    expect(await ask("{ secret }")).toBe((await ask("{ zzzzzz }")).replace("zzzzzz", "secret"));
    expect(await ask("{ open } fragment unused on Query { open }")).toBe('{"data":{"open":"limit 10"}}');
  });

  test("another plugin still has its say on the errors", async () => {
    const terse = {
      onValidate:
        () =>
        ({ result }) =>
          result.forEach((error) => (error.message = "Invalid.")),
    };
    const hiding = openWith({ schema: hidingSchema(), options, plugins: [terse] });
    expect(JSON.parse((await hiding(httpRequest("{ secret }", []))).body).errors).toMatchObject([
      { message: "Invalid." },
    ]);
  });

  test.skipIf(versionInfo.major > 16)("graphql-jit introspects each caller's own view", async () => {
    const hiding = openWith({ schema: hidingSchema(), options, plugins: [useGraphQlJit()] });
    const typeFor = async (held) =>
      JSON.parse((await hiding(httpRequest(`{ __type(name: "Memo") { name } }`, held))).body);
    expect(await typeFor([])).toEqual({ data: { __type: null } });
    expect(await typeFor(["secret"])).toEqual({ data: { __type: { name: "Memo" } } });
    expect(await typeFor([])).toEqual({ data: { __type: null } });
  });
});
