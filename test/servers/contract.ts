import { setImmediate } from "node:timers/promises";
import { mergeSchemas } from "@graphql-tools/schema";
import { stitchSchemas } from "@graphql-tools/stitch";
import { GraphQLError } from "graphql";
import { memoryCatalog } from "graphql-granular-permissions";
import { describe, expect, test, vi } from "vitest";
import { CURRENT_LIVE_RULES } from "../../src/rules/live-rules.js";
import { post } from "../support/http.js";
import { build, protect } from "../support/schemas.js";

export const PUBLIC_HEADERS = {
  "cache-control": "public, max-age=600",
  "cdn-cache-control": "max-age=600",
  "surrogate-control": "max-age=600",
  "cloudflare-cdn-cache-control": "max-age=600",
};
export const NOT_STORED = {
  "cache-control": "no-store",
  "cdn-cache-control": "no-store",
  "surrogate-control": "no-store",
};

/** The option of `protectSchema` that makes `Query.open` eligible, and a function that closes it. */
export function liveRulesOnOpen() {
  let rules: object[] = [];
  const liveRules = { store: { [CURRENT_LIVE_RULES]: () => rules }, on: ["Query.open"] };
  return { liveRules, close: () => void (rules = [{ pattern: "Query.open", value: "deny" }]) };
}

/** The three plugins. Fresh ones share no module with the others, like the package's ES and CommonJS builds. */
export async function copyOfPlugins(isFresh) {
  if (isFresh) vi.resetModules();
  return {
    ...(await import("graphql-granular-permissions/apollo")),
    ...(await import("graphql-granular-permissions/mercurius")),
    ...(await import("graphql-granular-permissions/yoga")),
  };
}

/** Fifty rows, in a query or in each of two events, with a limit of three errors. Nobody without "secret" passes. */
export function deniedRows(options = {}, moreSdl = "") {
  const rows = () => Array.from({ length: 50 }, () => ({ optional: 1, needed: 1, owned: 1 }));
  async function* subscribe() {
    yield* [{ rows: rows() }, { rows: rows() }];
  }
  return protect(
    `${moreSdl} type Query { rows: [Row] } type Subscription { rows: [Row] }
     type Row {
       optional: Int @permission(name: "secret")
       needed: Int! @permission(name: "secret")
       owned: Int! @permission(name: "secret", orPolicy: "isOwner")
     }`,
    { Query: { rows }, Subscription: { rows: { subscribe } } },
    { maxDenialErrors: 3, policies: { isOwner: async () => false }, ...options },
  );
}

const sdl = `
  directive @cacheControl(maxAge: Int) on FIELD_DEFINITION
  type Query {
    open(filter: Filter): Int @cacheControl(maxAge: 600)
    secret: Int @permission(name: "secret") @cacheControl(maxAge: 600)
  }
  type Mutation { save: Saved }
  type Saved { id: Int, secret: Int @permission(name: "secret") }
  input Filter { draft: Boolean = false @permission(name: "drafts") }
`;

/**
 * What the plugin of every server does. `listen({ schema, options, late, headers })` starts one for the length of a
 * test, and returns its URL. `late` is run on the context by a plugin listed after ours, in the server's last hook
 * before execution, and `headers` are set by another such plugin. Batches are allowed. `again` lists the plugin
 * once more: it has a `copy` of the package, and `options`.
 */
export function describePlugin(listen) {
  async function start({ protecting = {}, ...config }: any = {}) {
    const save = vi.fn(() => ({ id: 1, secret: 2 }));
    const schema = protect(sdl, { Query: { open: () => 1, secret: () => 2 }, Mutation: { save } }, protecting);
    const url = await listen({ schema, options: {}, ...config });
    return { save, ask: (body, authorities?) => post(url, body, authorities) };
  }
  const denied = { data: { secret: null }, errors: ["secret FORBIDDEN secret"] };

  describe("enforces rules", () => {
    test("for one caller after another", async () => {
      const { ask } = await start();
      for (let round = 0; round < 3; round++) {
        expect((await ask("{ secret }", ["secret"])).result).toEqual({ data: { secret: 2 } });
        expect(await ask("{ secret }", [])).toMatchObject({ status: 200, result: denied });
      }
    });

    test("on a default value that is sent inside a variable", async () => {
      const { ask } = await start();
      const query = "query ($filter: Filter) { open(filter: $filter) }";
      expect((await ask({ query, variables: { filter: {} } }, [])).result).toEqual({ data: { open: 1 } });
      const { result } = await ask({ query, variables: { filter: { draft: false } } }, []);
      expect(result.errors).toEqual(["open FORBIDDEN drafts"]);
    });

    test("on a resolver that replaced a guarded one", async () => {
      const schema = mergeSchemas({ schemas: [protect(sdl)], resolvers: { Query: { secret: () => 3 } } });
      const { ask } = await start({ schema });
      expect((await ask("{ secret }", [])).result).toEqual(denied);
      expect((await ask("{ secret }", ["secret"])).result).toEqual({ data: { secret: 3 } });
    });

    test("of a stitched subschema, whose policy sees the whole object", async () => {
      const subschema = protect(
        `type Query { me: User } type User { id: ID, pay: Int @permission(policy: "isAda") }`,
        { Query: { me: () => ({ id: "ada", pay: 5 }) } },
        { policies: { isAda: ({ parent, can }) => parent.id === "ada" && can("ada") } },
      );
      const { ask } = await start({ schema: stitchSchemas({ subschemas: [{ schema: subschema }] }) });
      expect(await ask("{ me { pay } }", ["ada"])).toMatchObject({
        result: { data: { me: { pay: 5 } } },
        headers: NOT_STORED,
      });
      expect((await ask("{ me { pay } }", [])).result.data).toEqual({ me: { pay: null } });
    });

    test("and starts on a schema that has none", async () => {
      const { ask } = await start({ schema: build("type Query { open: Int }", { Query: { open: () => 1 } }) });
      expect((await ask("{ open }")).result).toEqual({ data: { open: 1 } });
    });
  });

  describe("bounds the errors of denied rows", () => {
    test.each([
      ["a nullable field", "optional", { optional: null }, {}],
      ["a non-null field", "needed", null, {}],
      ["a policy on a non-null field", "owned", null, {}],
      ["errors of the application's own", "needed", null, { denialError: () => new GraphQLError("No.") }],
    ])("for %s", async (_, field, row, options) => {
      const { ask } = await start({ schema: deniedRows(options) });
      // Mercurius compiles the query for the second.
      for (let round = 0; round < 3; round++) {
        const { data, errors } = (await ask(`{ rows { ${field} } }`, [])).json;
        expect(data.rows).toEqual(Array(50).fill(row));
        expect(errors).toHaveLength(3);
        expect(errors.filter(({ extensions }) => extensions?.truncated)).toHaveLength(1);
      }
    });
  });

  describe("reconciles the catalog", () => {
    test("before it answers the first request", async () => {
      const catalog = memoryCatalog();
      const transaction = (run) => setImmediate().then(() => catalog.transaction(run));
      const onReconciled = vi.fn();
      const { ask } = await start({ options: { catalog: { ...catalog, transaction }, onReconciled } });
      await ask("{ open }");
      await ask("{ open }");
      expect(onReconciled.mock.calls).toMatchObject([[{ added: ["drafts", "secret"] }]]);
    });

    test("in the background, while it serves", async () => {
      const transaction = vi.fn(() => Promise.reject(new Error("down")));
      const { ask } = await start({ options: { catalog: { ...memoryCatalog(), transaction }, sync: "background" } });
      expect((await ask("{ secret }", [])).result).toEqual(denied);
      expect(transaction).toHaveBeenCalled();
    });
  });

  describe.each(["the same copy", "another copy"])("listed again from %s of the package", (from) => {
    const again = async (options) => ({ copy: await copyOfPlugins(from === "another copy"), options });

    test.each([
      [{ rejectOperations: "mutations" }, { cache: "private" }],
      [{ cache: "private" }, { rejectOperations: "mutations" }],
    ])("acts on the stricter of %j and %j, and runs an operation once", async (options, second) => {
      const { ask, save } = await start({ options, again: await again(second), headers: PUBLIC_HEADERS });
      expect((await ask("mutation { save { secret } }", [])).result.errors).toEqual(["save.secret FORBIDDEN secret"]);
      const allowed = await ask("mutation { save { secret } }", ["secret"]);
      expect(allowed).toMatchObject({ result: { data: { save: { secret: 2 } } }, headers: NOT_STORED });
      expect(save).toHaveBeenCalledTimes(1);
    });

    test("hides what either hides, and reconciles the catalogs of both", async () => {
      const catalogs = [memoryCatalog(), memoryCatalog()];
      const second = await again({ hideForbidden: true, catalog: catalogs[1] });
      const { ask } = await start({ options: { catalog: catalogs[0] }, again: second });
      expect((await ask("{ secret }", ["secret"])).result).toEqual({ data: { secret: 2 } });
      expect((await ask("{ secret }", [])).json.errors[0].message).toMatch(/^Cannot query field "secret"/);
      for (const catalog of catalogs) expect(await catalog.list()).toHaveLength(2);
    });
  });

  describe("refuses operations", () => {
    const refused = ["save.secret FORBIDDEN secret"];
    const options = { rejectOperations: "all" };

    test("before anything runs, with status 200", async () => {
      const { ask, save } = await start({ options: { rejectOperations: "mutations" } });
      for (let round = 0; round < 3; round++) {
        const { status, result, headers } = await ask("mutation { save { secret } }", []);
        expect([status, result.errors, result.data ?? null]).toEqual([200, refused, null]);
        expect(headers).toMatchObject(NOT_STORED);
      }
      expect(save).not.toHaveBeenCalled();
      expect((await ask("mutation { save { secret } }", ["secret"])).result).toEqual({ data: { save: { secret: 2 } } });
      expect((await ask("{ secret }", [])).result).toEqual(denied);
    });

    test("by the operation that was named, and its variables", async () => {
      const { ask } = await start({ options });
      const query = "query A { open } mutation B($all: Boolean!) { save { id secret @include(if: $all) } }";
      const errorsOf = async (operationName, all) =>
        (await ask({ query, operationName, variables: { all } }, [])).result.errors;
      expect(await errorsOf("A", true)).toBeUndefined();
      expect(await errorsOf("B", false)).toBeUndefined();
      expect(await errorsOf("B", true)).toEqual(refused);
    });

    test("with one reading of the authorities for the check and the guards", async () => {
      const authorities = vi.fn(async () => ["secret"]);
      const { ask } = await start({ options, protecting: { authorities } });
      expect((await ask("{ secret }")).result).toEqual({ data: { secret: 2 } });
      expect(authorities).toHaveBeenCalledTimes(1);
    });

    test.each([
      ["replaces", (context) => (context.authorities = [])],
      ["empties", (context) => (context.authorities.length = 0)],
    ])("and never lets in a caller whose authorities a later plugin %s", async (_, narrow) => {
      const { ask } = await start({ options, late: (context) => setImmediate().then(() => void narrow(context)) });
      const { result } = await ask("{ secret }", ["secret"]);
      expect([result.data?.secret ?? null, result.errors]).toEqual([null, denied.errors]);
    });
  });

  describe("keeps guarded responses from CDNs", () => {
    const headers = PUBLIC_HEADERS;

    test("whatever a later plugin sets, and leaves other responses alone", async () => {
      const { ask } = await start({ headers });
      for (const authorities of [["secret"], []]) {
        const response = await ask("{ secret }", authorities);
        expect(response.headers).toMatchObject(NOT_STORED);
        expect(response.headers).not.toHaveProperty("cloudflare-cdn-cache-control");
      }
      expect((await ask("{ open }", [])).headers).toMatchObject(PUBLIC_HEADERS);
    });

    test("also where a value stands in for the denial", async () => {
      const protecting = { whenDenied: { "Query.secret": () => 0 } };
      const { ask } = await start({ headers, protecting, options: { rejectOperations: "all" } });
      const response = await ask("{ secret }", []);
      expect([response.json, response.headers]).toEqual([{ data: { secret: 0 } }, expect.objectContaining(NOT_STORED)]);
    });

    test("but not one that only a shadow rule would deny", async () => {
      const [onDenied, onAllowed] = [vi.fn(), vi.fn()];
      const protecting = { shadow: { rules: { "Query.open": "later" }, onDenied }, onAllowed };
      const { ask } = await start({ headers, protecting });
      const response = await ask("{ open }", []);
      expect([response.json, response.headers]).toEqual([
        { data: { open: 1 } },
        expect.objectContaining(PUBLIC_HEADERS),
      ]);
      expect(onDenied.mock.calls).toMatchObject([[{ coordinate: "Query.open" }]]);

      onAllowed.mockClear();
      await ask("{ secret again: secret }", ["secret"]);
      expect(onAllowed.mock.calls).toMatchObject([[{ coordinate: "Query.secret", permissions: ["secret"] }]]);
    });

    test.each([
      ["open", "secret"],
      ["secret", "open"],
    ])("in a batch of %s and %s", async (...fields) => {
      const { ask } = await start({ headers });
      const batch = fields.map((field) => ({ query: `{ ${field} }` }));
      expect((await ask(batch, ["secret"])).headers).toMatchObject(NOT_STORED);
    });

    test("and from the caller's own cache where a live rule could apply", async () => {
      const { liveRules } = liveRulesOnOpen();
      const { ask } = await start({ headers, options: { cache: "private" }, protecting: { liveRules } });
      expect(await ask("{ open }", [])).toMatchObject({ result: { data: { open: 1 } }, headers: NOT_STORED });
    });

    test('and with cache: "private" lets the caller keep one that has no errors', async () => {
      const { ask } = await start({ headers, options: { cache: "private" } });
      const kept = { ...NOT_STORED, "cache-control": "max-age=600, private" };
      expect((await ask("{ secret }", ["secret"])).headers).toMatchObject(kept);
      expect((await ask("{ secret }", [])).headers).toMatchObject(NOT_STORED);
    });
  });
}
