import { createHash } from "node:crypto";
import fc from "fast-check";
import { getIntrospectionQuery, NoDeprecatedCustomRule, NoSchemaIntrospectionCustomRule, version } from "graphql";
import { visibleSchema } from "graphql-granular-permissions";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { executable } from "../access/executable.js";
import { drawn } from "../model/generate/dice.js";
import { drawOperation } from "../model/generate/operation.js";
import { drawRules, permissions } from "../model/generate/rules.js";
import { drawShape } from "../model/generate/shape.js";
import { printOperation } from "../model/print.js";
import { fingerprint } from "../model/world.js";
import { isFullRun } from "../support/full-run.js";
import { post, request } from "../support/http.js";
import { protect } from "../support/schemas.js";
import { liveRulesOnOpen } from "./contract.js";

// Mercurius puts `data` first in a refusal, and last in a result.
const parsed = ({ status, body }) => [status, JSON.parse(body)];

/** The requests of a client that uses automatic persisted queries: it registers one, and then sends its hash. */
export function persisted(query) {
  const extensions = { persistedQuery: { version: 1, sha256Hash: createHash("sha256").update(query).digest("hex") } };
  return { registering: { query, extensions }, byHash: { extensions } };
}

export function httpRequest(body, authorities, method = "POST") {
  const posted = request(body, authorities);
  if (method === "POST") return { ...posted, search: "" };
  const entries = Object.entries(JSON.parse(posted.body));
  const search = new URLSearchParams(
    entries.map(([key, value]) => [key, typeof value === "string" ? value : JSON.stringify(value)]),
  );
  return { method, search: `?${search}`, headers: { authorization: posted.headers.authorization } };
}

const sdl = `
  type Query {
    open(filter: Filter, limit: Int = 10 @permission(name: "secret")): String
    secret: Int @permission(name: "secret")
    self: Query
    node: Node
    items: [Item]
    sorted(by: Level! = CHIEF, page: Page, pages: [Page], size: Int! = 1, within: Filter! = { salary: 1 }): String
  }
  type Mutation { save(filter: Filter): Query, erase: Int @permission(name: "secret"), star: Node }
  type Subscription { row(filter: Filter, deep: Int @permission(name: "secret")): Row, alarm: Int @permission(name: "secret") }
  extend type Subscription { feed: Feed, sorted(by: Level! = CHIEF, page: Page): String }
  type Feed { row: Row, offer: Offer, items: [Item] }
  type Offer { salary: Int }
  interface Item { text: String }
  type Plan implements Item @permission(name: "secret") { text: String }
  type Draft implements Item { text: String @permission(name: "secret") }
  type Note implements Item { text: String }
  input Page { by: Level! = CHIEF, size: Int! = 10 @permission(name: "secret"), after: Int }
  interface Node { id: Int }
  type Row implements Node { id: Int, salary: Int @permission(name: "secret") }
  type Memo implements Node @permission(name: "secret") { id: Int }
  input Filter { level: Level, salary: Int @permission(name: "secret") }
  enum Level { JUNIOR, CHIEF @permission(name: "secret") }
`;

export function hidingSchema(options?) {
  const row = () => ({ __typename: "Row", id: 1, salary: 2 });
  const items = () => [1, 2, 3].map((secrecy) => ({ secrecy, text: "text" }));
  const sorted = (_, args) => fingerprint(args);
  async function* subscribe() {
    yield { row: row(), alarm: 1, feed: { row: row(), offer: {}, items: items() } };
  }
  const open = (_, { limit }) => `limit ${limit ?? 10}`;
  const resolvers = {
    Query: { open, secret: () => 2, self: () => ({}), node: row, items, sorted },
    Mutation: { save: () => ({}), erase: () => 1, star: row },
    Subscription: {
      row: { subscribe },
      alarm: { subscribe },
      feed: { subscribe },
      sorted: { subscribe, resolve: sorted },
    },
    // A plan is a draft too, and a draft is a note.
    Plan: { __isTypeOf: ({ secrecy }) => secrecy >= 3 },
    Draft: { __isTypeOf: ({ secrecy }) => secrecy >= 2 },
    Note: { __isTypeOf: () => true },
  };
  return protect(sdl, resolvers, options);
}

const sorting = "query ($by: Level, $page: Page, $pages: [Page]) { sorted(by: $by, page: $page, pages: $pages) }";
const filtering = "query ($filter: Filter) { open(filter: $filter) }";
const typeNamed = `query ($name: String!, $skip: Boolean! = false) { __type(name: $name) { name fields @skip(if: $skip) { name } } }`;

const REQUESTS: [string, any, string?][] = [
  ["a hidden field", "{ open secret }"],
  ["a hidden field under @skip", "{ open secret @skip(if: true) }"],
  ["a near miss of a hidden field", "{ secrets opem }"],
  ["a hidden argument", "{ open(limit: 1) }"],
  ["a hidden type", "{ node { ... on Memo { id } } }"],
  ["a hidden enum value", "{ open(filter: { level: CHIEF }) }"],
  ["hidden input in a variable", { query: filtering, variables: { filter: { salary: 1, level: "CHIEF" } } }],
  ["near misses in a variable", { query: filtering, variables: { filter: { salari: 1, level: "CHEF" } } }],
  ["a visible variable", { query: filtering, variables: { filter: { level: "JUNIOR" } } }],
  ["a hidden field in another operation", { query: "query A { open } query B { secret }", operationName: "A" }],
  ["a hidden mutation by GET", "mutation { erase }", "GET"],
  ["a visible mutation by GET", "mutation { save { open } }", "GET"],
  [
    "a bad variable of a mutation by GET",
    { query: "mutation ($filter: Filter) { save(filter: $filter) { open } }", variables: { filter: { salary: 1 } } },
    "GET",
  ],
  ["objects of hidden types", "{ items { text ... on Note { again: text } } }"],
  ["objects of hidden types, and none of their fields", "{ items { __typename } }"],
  ["null for a hidden default", "{ sorted(by: null, page: { by: null }, within: null) }"],
  [
    "null for a hidden default in variables",
    { query: sorting, variables: { by: null, page: { by: null }, pages: { by: null } } },
  ],
  [
    "null as the default of a variable",
    "query ($by: Level = null, $within: Filter = null) { sorted(page: { by: $by }, within: $within) }",
  ],
  ["null for a visible default", "query ($size: Int = null) { sorted(size: $size) }"],
  ["a syntax error", "{ secret"],
  ["introspection", getIntrospectionQuery()],
  ["introspection by variable", { query: typeNamed, variables: { name: "Row" } }],
  ["introspection of a hidden type", { query: typeNamed, variables: { name: "Memo" } }],
  ["introspection among data", `{ open a: __type(name: "Node") { possibleTypes { name } } node { id } }`],
  [
    "introspection in fragments",
    "{ ...A __schema { queryType { name } } } fragment A on Query { __schema { ...B } } fragment B on __Schema { types { name } }",
  ],
  [
    "introspection below a mutation",
    `mutation { save { self { __type(name: "Query") { fields { name args { name } } } } } }`,
  ],
];

const watching = "subscription ($filter: Filter) { row(filter: $filter) { id } }";

export const SUBSCRIPTIONS: [string, string, object?][] = [
  ["a hidden field", "subscription { alarm }"],
  ["a hidden field below", "subscription { row { id salary } }"],
  ["a hidden argument and input field", "subscription { row(deep: 1, filter: { salary: 1 }) { id } }"],
  ["hidden input in a variable", watching, { filter: { salary: 1 } }],
  ["a near miss in a variable", watching, { filter: { level: "CHEF" } }],
  ["a visible variable", watching, { filter: { level: "JUNIOR" } }],
  ["an absent variable", watching, {}],
  ["objects of hidden types", "subscription { feed { items { text } } }"],
  [
    "null for a hidden default in variables",
    "subscription ($by: Level, $page: Page) { ...F } fragment F on Subscription { sorted(by: $by, page: $page) }",
    { by: null, page: { by: null } },
  ],
];

/**
 * What `hideForbidden` does on every server. `open({ schema, options, rules })` starts one for the length of a test,
 * with these validation rules and, given options, the plugin. It returns a function that sends an HTTP request.
 */
export function describeHiding(open) {
  const options = { hideForbidden: true };
  const answer = ({ status, body }) => ({ status, body });

  describe("hideForbidden", () => {
    test("answers each caller in turn as a server of their view would, whatever was cached for another", async () => {
      const schema = hidingSchema();
      const hiding = await open({ schema, options });
      const callers = [["secret"], []];
      const references = await Promise.all(
        callers.map(async (held) => open({ schema: await visibleSchema(schema, held) })),
      );
      for (const [name, body, method] of REQUESTS) {
        for (const index of [0, 1, 0, 1]) {
          const sent = httpRequest(body, callers[index], method);
          expect(answer(await hiding(sent)), `${name}, for caller ${index}`).toEqual(
            answer(await references[index](sent)),
          );
        }
      }
      const { body } = await hiding(httpRequest("{ secret }", []));
      expect(JSON.parse(body).errors).toMatchObject([{ message: 'Cannot query field "secret" on type "Query".' }]);
    });

    test("executes on the whole schema, so a hidden argument keeps its default", async () => {
      const resolvers = { Query: { page: (_, { size }) => size } };
      const schema = protect(`type Query { page(size: Int = 10 @permission(name: "big")): Int }`, resolvers);
      const { body } = await (await open({ schema, options }))(httpRequest("{ page }", []));
      expect(JSON.parse(body)).toEqual({ data: { page: 10 } });
    });

    test("applies a hidden default for null, as often as it is asked", async () => {
      const hiding = await open({ schema: hidingSchema(), options, jit: 1 });
      const defaults = { by: "CHIEF", page: { by: "CHIEF", size: 10 }, size: 1, within: { salary: 1 } };
      for (const body of [
        "{ sorted(by: null, page: { by: null }, within: null) }",
        { query: sorting, variables: { page: {} } },
        { query: sorting, variables: { by: null, page: { by: null } } },
      ].flatMap((each) => [each, each, each])) {
        expect(JSON.parse((await hiding(httpRequest(body, []))).body)).toEqual({
          data: { sorted: fingerprint(defaults) },
        });
      }
    });

    test("names no hidden type or its permission in a denial, except to onDenied", async () => {
      const onDenied = vi.fn();
      const hiding = await open({ schema: hidingSchema({ onDenied }), options });
      const { data, errors } = JSON.parse((await hiding(httpRequest("{ items { text } }", []))).body);
      expect(data.items).toEqual([{ text: "text" }, { text: null }, null]);
      expect(errors.map(({ message, extensions }) => [message, extensions]).sort()).toEqual([
        ["You are not allowed to access Item.text.", { code: "FORBIDDEN", permissions: [] }],
        ["You are not allowed to access Query.items.", { code: "FORBIDDEN", permissions: [] }],
      ]);
      expect(onDenied).toHaveBeenCalledWith(
        expect.objectContaining({ coordinate: "Draft.text", permissions: ["secret"] }),
      );
    });

    test("does not reject a mutation for a type that its caller cannot see", async () => {
      const hiding = await open({ schema: hidingSchema(), options: { ...options, rejectOperations: "mutations" } });
      const { body } = await hiding(httpRequest("mutation { star { id } }", []));
      expect(JSON.parse(body)).toEqual({ data: { star: { id: 1 } } });
    });

    test("runs the server's own rules on an operation, whoever sent its document before", async () => {
      const old = vi.fn();
      const sdl = `type Query { open: Int } type Mutation { old: Int @deprecated @permission(authenticated: true) }
        type Subscription { audit: Int @permission(name: "admin") }`;
      const hiding = await open({
        schema: protect(sdl, { Mutation: { old } }),
        options,
        rules: [NoDeprecatedCustomRule],
      });
      for (const other of ["nothing", "audit"]) {
        const body = { query: `mutation M { old } subscription S { ${other} }`, operationName: "M" };
        await hiding(httpRequest(body, null));
        for (const held of [[], []])
          expect((await hiding(httpRequest(body, held))).body).toMatch(/deprecated|Cannot query/);
      }
      expect(old).not.toHaveBeenCalled();
    });

    test("keeps the server's own rules from describing a hidden field", async () => {
      const schema = protect(`type Query { open: Int, secret: Int @deprecated @permission(name: "secret") }`);
      const hiding = await open({ schema, options, rules: [NoDeprecatedCustomRule] });
      expect((await hiding(httpRequest("{ secret }", ["secret"]))).body).toContain("deprecated");
      expect((await hiding(httpRequest("{ secret }", []))).body).not.toContain("deprecated");
    });

    test("tells a hidden field from one that never existed by nothing, also under the server's own rules", async () => {
      const hiding = await open({ schema: hidingSchema(), options, rules: [NoSchemaIntrospectionCustomRule] });
      const ask = async (field, held) =>
        JSON.stringify(await hiding(httpRequest(`{ ${field} __schema { __typename } }`, held)));
      expect(await ask("secret", ["secret"])).toContain("introspection has been disabled");
      expect((await ask("secret", [])).replaceAll("secret", "absent")).toEqual(await ask("absent", []));
    });

    test("keeps from CDNs what differs between callers, and nothing else", async () => {
      const hiding = await open({ schema: hidingSchema(), options });
      const headerOf = async (body) => (await hiding(httpRequest(body, ["secret"]))).cacheControl;
      for (const body of ["{ __schema { types { name } } }", "{ open secret @skip(if: true) }", "{ secrets }"]) {
        expect(await headerOf(body), body).toBe("no-store");
      }
      expect(await headerOf({ query: filtering, variables: { filter: { salari: 1 } } })).toBe("no-store");
      expect(await headerOf({ query: filtering, variables: { filter: { level: "JUNIOR" } } })).toBeUndefined();
      expect(await headerOf("{ open }")).toBeUndefined();
    });

    test("follows a caller policy, asynchronous authorities and a live rule", async () => {
      const { liveRules, close } = liveRulesOnOpen();
      const schema = hidingSchema({
        authorities: async ({ authorities }) => authorities,
        policies: { isStaff: { caller: async ({ can }) => can("staff") } },
        rules: { "Query.self": { policy: "isStaff" } },
        liveRules,
      });
      const hiding = await open({ schema, options });
      const isHidden = async (query, held) =>
        (await hiding(httpRequest(query, held))).body.includes("Cannot query field");
      expect([
        await isHidden("{ self { __typename } }", ["staff"]),
        await isHidden("{ self { __typename } }", []),
      ]).toEqual([false, true]);
      expect(await isHidden("{ open }", [])).toBe(false);
      close();
      expect(await isHidden("{ open }", [])).toBe(true);
    });

    test("hides all that is guarded where the authorities cannot be read", async () => {
      const logged = vi.spyOn(console, "error").mockImplementation(() => undefined);
      onTestFinished(() => logged.mockRestore());
      const hiding = await open({
        schema: hidingSchema({ authorities: () => Promise.reject(new Error("down")) }),
        options,
      });
      expect((await hiding(httpRequest("{ secret }", ["secret"]))).body).toContain("Cannot query field");
      expect(logged).toHaveBeenCalled();
    });

    test("gives a caller who may use nothing the answer of their view", async () => {
      const sdl = `type Query { secret: Int } type Mutation { erase: Int }`;
      const schema = protect(sdl, {}, { rules: { "*.*": "secret" } });
      const view = await visibleSchema(schema, []);
      const [hiding, reference] = [
        await open({ schema, options: { ...options, rejectOperations: "all" } }),
        await open({ schema: view }),
      ];
      const [placeholder] = Object.keys(view.getQueryType()!.getFields());
      for (const query of [
        "{ secret }",
        "mutation { erase }",
        "mutation { absent }",
        `{ ${placeholder} }`,
        getIntrospectionQuery(),
      ]) {
        expect(parsed(await hiding(httpRequest(query, [])))).toEqual(parsed(await reference(httpRequest(query, []))));
      }
    });

    // The generated schemas use @oneOf, which came with graphql 16.9.
    test.skipIf(version.startsWith("16.8."))(
      "agrees with a server of the view on generated schemas, callers and requests",
      { timeout: 600_000 },
      async () => {
        const seen = { refused: 0, answered: 0 };
        const property = fc.asyncProperty(cases, async ({ description, variant, callers, requests }) => {
          const schema = executable(description, variant);
          fc.pre(schema !== undefined);
          const hiding = await open({ schema, options });
          for (const held of callers) {
            const reference = await open({ schema: await visibleSchema(schema!, held) });
            for (const { body, method } of requests) {
              const sent = httpRequest(body, held, method);
              const expected = answer(await reference(sent));
              expect(parsed(await hiding(sent)), JSON.stringify({ body, held })).toEqual(parsed(expected));
              seen[JSON.parse(expected.body).data ? "answered" : "refused"]++;
            }
          }
        });
        const numRuns = Number(process.env.HIDING_SCHEMAS ?? (isFullRun ? 30 : 3));
        await fc.assert(property, { numRuns, seed: Number(process.env.HIDING_SEED ?? 1), endOnFailure: true });
        expect(Math.min(seen.refused, seen.answered)).toBeGreaterThan(numRuns * 4);
      },
    );
  });
}

/** When `hideForbidden` reads the authorities. `listen` is as in contract.ts, where `late` runs just before execution. */
export function describeReadings(listen) {
  describe.each([{ hideForbidden: true }, { hideForbidden: true, rejectOperations: "all" }])("with %j", (options) => {
    test("reads the authorities, and asks a caller policy, once in a request", async () => {
      const authorities = vi.fn(async (context) => context.authorities);
      const caller = vi.fn(() => true);
      const rules = { "Query.open": { policy: "isStaff" } };
      const schema = hidingSchema({ authorities, policies: { isStaff: { caller } }, rules });
      const url = await listen({ schema, options });
      for (const count of [1, 2, 3]) {
        expect((await post(url, "{ open secret }", ["secret"])).result).toEqual({
          data: { open: "limit 10", secret: 2 },
        });
        expect([authorities.mock.calls.length, caller.mock.calls.length]).toEqual([count, count]);
      }
    });

    test.each([
      ["deep in the context", () => ({})],
      ["in a context that is too large to compare", () => ({ rows: Array.from({ length: 5000 }, () => ({})) })],
    ])("reads them again when a plugin has narrowed them %s", async (_, extra) => {
      class Account {
        grants = new Map([["own", ["secret"]]]);
      }
      const authorities = (context) => {
        context.session ??= { ...extra(), user: { account: new Account() } };
        return context.session.user.account.grants.get("own");
      };
      const late = (context) => void authorities(context).pop();
      const url = await listen({ schema: hidingSchema({ authorities }), options, late });
      expect((await post(url, "{ secret }", [])).result.errors).toEqual(["secret FORBIDDEN secret"]);
    });
  });
}

/** Each operation as it was drawn, and once more with a misspelt name, with introspection, or by GET. */
const cases = drawn((dice) => {
  const description = drawRules(dice, drawShape(dice));
  const typeNames = [description.composites, description.unions, description.inputs, description.enums].flat();
  const requests = dice
    .times(6, 6, () => drawOperation(dice, description))
    .flatMap((operation) => {
      const query = printOperation(operation);
      const variables = Object.fromEntries(operation.variables.map(({ name, provided }) => [name, provided]));
      const misspell = (text, pattern) => {
        const names = text.match(pattern) ?? [];
        return names.length === 0 ? text : text.replace(dice.pick(names), "$&x");
      };
      const members = "{ name } ";
      const type = `__type(name: "${dice.pick(typeNames).name}") { fields { name args ${members}} inputFields ${members}enumValues ${members}possibleTypes ${members}interfaces ${members}}`;
      const variant = dice.pick([
        { body: { query: misspell(query, /(?<=[ (])[A-Za-z]\w+/g), variables } },
        { body: { query, variables: JSON.parse(misspell(JSON.stringify(variables), /(?<=")(?!v\d)\w+(?=")/g)) } },
        { body: { query: query.replace(/^query( \([^)]*\))? {/, `$& ${type}`), variables } },
        { body: { query, variables }, method: "GET" },
      ]);
      return [{ body: { query, variables } }, variant] as { body: object; method?: string }[];
    });
  const callers = [permissions, dice.some(permissions, 2, 4), dice.pick([null, []])];
  return { description, requests, callers, variant: dice.int(0, 5) };
});
