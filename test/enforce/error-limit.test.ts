import { graphql, GraphQLError, parse, subscribe } from "graphql";
import { accessOf } from "graphql-granular-permissions";
import { runAs } from "graphql-granular-permissions/testing";
import { expect, test, vi } from "vitest";
import { problemsOf, protect } from "../support/schemas.js";

const sdl = `
  type Query { rows: [Row], found: [Found], secret: Int @permission(name: "a") }
  type Subscription { rows: [Row] }
  union Found = Row | Memo
  type Memo @permission(name: "a") { id: Int }
  type Row {
    byRule: Int @permission(name: "a")
    byPolicy: Int @permission(policy: "never")
    byFailure: Int @permission(policy: "fails")
    byCode: Int
    required: Int! @permission(name: "a")
  }`;

function start(options, count = 10) {
  const rows = Array.from({ length: count }, () => ({ __typename: "Memo" }));
  const byCode = async (_, __, context, info) =>
    accessOf(context, info)
      .then(({ require }) => require("a"))
      .catch(() => 0);
  const source = async function* () {
    yield* [{ rows }, { rows }];
  };
  const resolvers = {
    Query: { rows: () => rows, found: () => rows },
    Row: { byCode },
    Subscription: { rows: { subscribe: source } },
  };
  const onDenied = vi.fn();
  const policies = { never: async () => false, fails: () => Promise.reject(new Error("down")) };
  const schema = protect(sdl, resolvers, { policies, onDenied, ...options });
  return { schema, onDenied, ask: (text) => graphql({ schema, source: text, contextValue: {} }) };
}

/** Whether each distinct error says that the list is cut short. */
const marksOf = ({ errors }: any) => [...new Set<any>(errors)].map(({ extensions }) => extensions.truncated === true);

test.each([
  ["{ rows { byRule } }", { byRule: null }],
  ["{ rows { byPolicy } }", { byPolicy: null }],
  ["{ rows { byFailure } }", { byFailure: null }],
  ["{ rows { required } }", null],
  ["{ rows: found { __typename } }", null],
])("past the limit, %s is still null and still audited, with no further error", async (query, row) => {
  const { ask, onDenied } = start({ maxDenialErrors: 3 });
  const result: any = await ask(query);
  expect(result.data.rows).toEqual(Array(10).fill(row));
  expect(marksOf(result)).toEqual([true, false, false]);
  expect(onDenied).toHaveBeenCalledTimes(10);
});

test("the limit is 10,000 unless it is set", async () => {
  expect((await start({}, 10_001).ask("{ rows { byRule } }")).errors).toHaveLength(10_000);
  expect((await start({ maxDenialErrors: Infinity }, 10_001).ask("{ rows { byRule } }")).errors).toHaveLength(10_001);
});

test("no error is marked if none was left out", async () => {
  expect(marksOf(await start({ maxDenialErrors: 10 }).ask("{ rows { byRule } }"))).toEqual(Array(10).fill(false));
});

test("the mark survives where graphql drops errors, and a denial that a resolver catches uses up nothing", async () => {
  const { ask } = start({ maxDenialErrors: 2, authorities: async () => [] });
  expect(marksOf(await ask("{ rows { required again: required } }"))).toEqual([true]);
  expect(marksOf(await ask("{ rows { byCode byRule } }"))).toEqual([true, false]);
});

test("a denied root field is always reported", async () => {
  const { errors } = await start({ maxDenialErrors: 1 }).ask("{ rows { byRule } secret again: secret }");
  expect(errors!.map(({ path }) => path!.join("."))).toEqual(["rows.0.byRule", "secret", "again"]);
});

test("the mark is also on an error of the user's own, whose original stays as it was", async () => {
  const own = new GraphQLError("No", { extensions: { code: "NO" } });
  expect(marksOf(await start({ maxDenialErrors: 1, denialError: () => own }).ask("{ rows { byRule } }"))).toEqual([
    true,
  ]);
  expect(own.extensions).toEqual({ code: "NO" });
});

test("each operation and each event has a limit of its own", async () => {
  const { schema, ask } = start({ maxDenialErrors: 2 });
  const results = [await ask("{ rows { byRule } }")];
  const events: any = await subscribe({
    schema,
    document: parse("subscription { rows { byRule } }"),
    contextValue: {},
  });
  for await (const event of events) results.push(event);
  expect(results.map(marksOf)).toEqual(Array(3).fill([true, false]));
});

test("runAs lists every denial all the same", async () => {
  const { denied, errors } = await runAs(start({ maxDenialErrors: 1 }).schema, [], "{ rows { required } }");
  expect([denied.length, errors]).toEqual([10, []]);
});

test.each([-1, 1.5, "10", NaN, null])("%j is no limit", (maxDenialErrors) => {
  expect(problemsOf(() => start({ maxDenialErrors }))).toEqual([
    expect.stringMatching(/^maxDenialErrors: Expected a whole/),
  ]);
});
