import { mercuriusPermissions } from "graphql-granular-permissions/mercurius";
import { defaultErrorFormatter } from "mercurius";
import { describe, expect, test, vi } from "vitest";
import { isFullRun } from "../../support/full-run.js";
import { build } from "../../support/schemas.js";
import { appWith } from "./support.js";

const ROWS = 400;
const owned = '@permission(policy: "isOwner")';
const sdl = `
  enum Level { LOW HIGH }
  type Query { rows: [Row] }
  type Row { id: Int, pay: Int! ${owned}, level: Level! ${owned}, tags: [String!]! ${owned}, boss: Boss! ${owned} }
  type Boss { name: String }
`;
const rowOf = (id) => ({ id, pay: 7, level: "HIGH", tags: ["a"], boss: { name: "Ada" } });
const isOwn = (id) => id % 7 === 0;

describe.each([
  ["answers at once", ({ parent }) => isOwn(parent.id)],
  ["is async", async ({ parent }) => isOwn(parent.id)],
])("past maxDenialErrors, under a policy that %s", (_, isOwner) => {
  async function run(selection, jit) {
    const schema = build(sdl, { Query: { rows: () => Array.from({ length: ROWS }, (_, id) => rowOf(id)) } });
    const options = { policies: { isOwner }, maxDenialErrors: 2 };
    const app = await appWith({ schema, jit }).register(mercuriusPermissions, options).ready();
    const ask = () => app.graphql(`{ rows { ${selection} } }`, { authorities: [] });
    await ask();
    return ask();
  }

  test.each([0, 1])("exactly the denied rows are null (jit: %i)", async (jit) => {
    const { data, errors } = await run("id pay boss { name } level tags", jit);
    expect(data.rows).toEqual(Array.from({ length: ROWS }, (_, id) => (isOwn(id) ? rowOf(id) : null)));
    expect(errors.length).toBeLessThanOrEqual(2);
    expect(errors.filter(({ extensions }) => extensions.truncated)).toHaveLength(1);
  });
});

describe.runIf(isFullRun)("with more than 10,000 repeats", () => {
  const MANY = 12_000;
  const large = `
    scalar Money
    union Found = Row | Boss
    type Query { rows(count: Int!): [Row], open: Int }
    type Mutation { first(count: Int!): [Row], second: Int }
    type Row {
      id: Int
      pay: Money! @permission(name: "a")
      boss: Boss! @permission(name: "a")
      owned: Int! @permission(name: "a", orPolicy: "isOwner")
      found: [Found!]
    }
    type Boss @permission(name: "a") { name: String }
  `;

  async function serve(jit, beforeRows?) {
    const seen = { made: 0, heard: 0, writes: 0 };
    const errorFormatter = (execution, context) => {
      seen.made = Math.max(seen.made, execution.errors.length);
      return defaultErrorFormatter(execution, context);
    };
    const row = { id: 1, pay: 7, owned: 7, boss: { name: "Ada" }, found: [{ __typename: "Boss", name: "Ada" }] };
    const rows = async (_, { count }, context) => {
      await beforeRows?.(count, context);
      return Array(count).fill(row);
    };
    const schema = build(large, { Query: { rows }, Mutation: { first: rows, second: () => ++seen.writes } });
    const options = { policies: { isOwner: async () => false }, maxDenialErrors: 2, onDenied: () => seen.heard++ };
    const app = await appWith({ schema, jit, errorFormatter }).register(mercuriusPermissions, options).ready();
    async function ask(query, count, authorities: string[] = []) {
      const headers = { authorization: JSON.stringify(authorities) };
      const payload = { query, variables: { count } };
      const response = await app.inject({ method: "POST", url: "/graphql", headers, payload });
      return { ...response.json(), cacheControl: response.headers["cache-control"] };
    }
    return { seen, ask, app };
  }
  const queryFor = (selection) => `query ($count: Int!) { rows(count: $count) { ${selection} } }`;
  const stopped = {
    data: null,
    errors: [{ message: expect.stringContaining("was stopped"), extensions: { code: "FORBIDDEN", truncated: true } }],
    cacheControl: "no-store",
  };

  test.each([
    ["a custom scalar", "pay", null],
    ["an object", "boss { name }", null],
    ["a field with an async policy", "owned", null],
    ["an item of a union", "found { __typename }", { found: null }],
  ])("of %s, a compiled run is stopped, and the next one is answered in full", async (_, selection, deniedRow) => {
    const { seen, ask } = await serve(1);
    const query = queryFor(selection);
    for (let run = 0; run < 2; run++) await ask(query, 0);

    expect(await ask(query, MANY)).toMatchObject(stopped);
    expect(seen).toMatchObject({ made: 1, heard: MANY });

    const { data, errors } = await ask(query, MANY);
    expect(data.rows).toEqual(Array(MANY).fill(deniedRow));
    expect(errors).toHaveLength(2);
    expect(await ask(query, 1, ["a"])).not.toHaveProperty("errors");
  });

  test.each([0, 1])("a document that has them from its first run is never stopped (jit: %i)", async (jit) => {
    const { ask } = await serve(jit);
    for (let run = 0; run < 3; run++) {
      expect((await ask(queryFor("pay"), MANY)).data.rows).toEqual(Array(MANY).fill(null));
    }
  });

  test("a run is stopped also if a resolver has made another call with its context", async () => {
    const { ask } = await serve(1, (_, context) => context.app.graphql("{ open }", context));
    for (let run = 0; run < 2; run++) await ask(queryFor("pay"), 0);
    expect(await ask(queryFor("pay"), MANY)).toMatchObject(stopped);
  });

  test("a call is answered though a later one shares its context, and one with another context goes on", async () => {
    const waiting = new Map();
    const { app } = await serve(1, (count) => count > 0 && new Promise((resume) => waiting.set(count, resume)));
    const shared = { authorities: [] };
    const ask = (count, context) => app.graphql(queryFor("id owned"), context, { count });
    for (let run = 0; run < 2; run++) await ask(0, shared);

    const [large, later, other] = [ask(MANY, shared), ask(1, shared), ask(2, { authorities: ["a"] })];
    await vi.waitUntil(() => waiting.size === 3);
    waiting.get(1)();
    expect((await later).data).toEqual({ rows: [null] });
    waiting.get(MANY)();
    await expect(large).rejects.toThrow("was stopped");
    waiting.get(2)();
    expect((await other).data.rows).toEqual(Array(2).fill({ id: 1, owned: 7 }));
  });

  test("of two calls that start together with one context, only the large one is stopped", async () => {
    const { app } = await serve(1);
    app.graphql.addHook("preExecution", async () => void (await Promise.resolve()));
    const shared = { authorities: [] };
    const ask = (count) => app.graphql(queryFor("pay"), shared, { count });
    for (let run = 0; run < 2; run++) await ask(0);
    expect(await Promise.allSettled([ask(MANY), ask(1)])).toMatchObject([
      { reason: { message: expect.stringContaining("was stopped") } },
      { value: { data: { rows: [null] } } },
    ]);
  });

  test("a mutation that is stopped starts no further write", async () => {
    const { seen, ask } = await serve(1);
    const mutation = "mutation ($count: Int!) { first(count: $count) { pay } second }";
    for (let run = 0; run < 2; run++) await ask(mutation, 0);
    expect(await ask(mutation, MANY)).toMatchObject(stopped);
    expect((await ask(mutation, 0)).data).toEqual({ first: [], second: 3 });
    expect(seen.writes).toBe(3);
  });
});
