import { parse } from "graphql";
import { compileQuery } from "graphql-jit";
import { describe, expect, test, vi } from "vitest";
import { protect, summarize } from "../support/schemas.js";
import { createTopic } from "../support/sockets.js";

const sdl = `
  type Query { rows(limit: Int): [Row], found: [Found], strict: [Row!] }
  type Mutation { save(input: Change): Boolean, remove: Boolean @permission(name: "remove") }
  type Subscription { row(team: String @permission(name: "teams")): Row @permission(name: "rows") }
  type Row { id: Int, secret: Int @permission(name: "secret"), key: Int! @permission(name: "secret") }
  type Memo @permission(name: "memos") { text: String }
  union Found = Row | Memo
  input Change { level: Level, salary: Int = 0 @permission(name: "raise") }
  enum Level { JUNIOR, CHIEF @permission(name: "promote") }
`;
const rows = [1, 2].map((id) => ({ __typename: "Row", id, secret: id, key: id }));

function compile(query, options = {}) {
  const write = vi.fn(() => true);
  const topic = createTopic();
  const resolvers = {
    Query: { rows: async () => rows, strict: () => rows, found: () => [rows[0], { __typename: "Memo" }] },
    Mutation: { save: write, remove: write },
    Subscription: { row: { subscribe: topic.subscribe } },
  };
  const compiled: any = compileQuery(protect(sdl, resolvers, options), parse(query));
  expect(compiled.errors).toBeUndefined();
  const run = async (context, variables?) => summarize(await compiled.query(undefined, context, variables));
  return { compiled, run, write, topic };
}

const allowed = { data: { rows: [{ secret: 1 }, { secret: 2 }] } };
const denied = {
  data: { rows: [{ secret: null }, { secret: null }] },
  errors: ["rows.0.secret FORBIDDEN secret", "rows.1.secret FORBIDDEN secret"],
};

describe.each([
  ["no variables", "{ rows { secret } }", undefined],
  ["an unused variable", "query ($limit: Int) { rows(limit: $limit) { secret } }", undefined],
  ["one object of variables", "query ($limit: Int) { rows(limit: $limit) { secret } }", { limit: 2 }],
])("a compiled query with %s", (_, query, variables) => {
  test("reads the authorities once in each run, even of one context", async () => {
    const authorities = vi.fn((context) => context.held);
    const { run } = compile(query, { authorities });
    const context = { held: [] as string[] };
    for (const isAllowed of [true, false, true, false]) {
      context.held = isAllowed ? ["secret"] : [];
      expect(await run(context, variables)).toEqual(isAllowed ? allowed : denied);
    }
    expect(authorities).toHaveBeenCalledTimes(4);
  });

  test("keeps apart callers who run it at the same time", async () => {
    const { run } = compile(query, { authorities: async (context) => context.held });
    const results = await Promise.all([["secret"], [], ["secret"], []].map((held) => run({ held }, variables)));
    expect(results).toEqual([allowed, denied, allowed, denied]);
  });
});

test("a denial has its path, locations and extensions", async () => {
  const { errors } = await compile("mutation { remove }").compiled.query(undefined, { authorities: [] });
  expect(JSON.parse(JSON.stringify(errors))).toEqual([
    {
      message: "You are not allowed to access Mutation.remove.",
      locations: [{ line: 1, column: 12 }],
      path: ["remove"],
      extensions: { code: "FORBIDDEN", permissions: ["remove"] },
    },
  ]);
});

test("a withheld item is denied, and a denied non-null field takes its list", async () => {
  expect(await compile("{ found { __typename } }").run({ authorities: [] })).toEqual({
    data: { found: [{ __typename: "Row" }, null] },
    errors: ["found.1 FORBIDDEN memos"],
  });
  const { data, errors } = await compile("{ strict { key } }").run({ authorities: [] });
  expect([data, errors[0]]).toEqual([{ strict: null }, "strict.0.key FORBIDDEN secret"]);
});

test.each([
  ["mutation { save(input: { salary: 0 }) }", undefined, "raise"],
  ["mutation { save(input: { level: CHIEF }) }", undefined, "promote"],
  ["mutation ($input: Change) { save(input: $input) }", { input: { salary: 5 } }, "raise"],
  ["mutation ($input: Change) { save(input: $input) }", { input: { level: "CHIEF" } }, "promote"],
  ["mutation ($level: Level) { save(input: { level: $level }) }", { level: "CHIEF" }, "promote"],
])("%s with %j needs %s", async (query, variables, permission) => {
  const { run, write } = compile(query);
  expect((await run({ authorities: [] }, variables)).errors).toEqual([`save FORBIDDEN ${permission}`]);
  expect(write).not.toHaveBeenCalled();
  expect(await run({ authorities: [permission] }, variables)).toEqual({ data: { save: true } });
});

test("a compiled subscription is checked at its opening and at each event, and ends when denied", async () => {
  const { compiled, topic } = compile("subscription { row { secret } }");
  const context = { authorities: [] as string[] };
  expect(summarize(await compiled.subscribe(undefined, context))).toEqual({ errors: ["row FORBIDDEN rows"] });
  expect(topic.opened).toBe(0);

  context.authorities = ["rows", "secret"];
  const stream = await compiled.subscribe(undefined, context);
  const payload = { row: rows[0] };
  const nextEvent = async () => (topic.publish(payload), summarize((await stream.next()).value));
  expect(await nextEvent()).toEqual({ data: { row: { secret: 1 } } });
  context.authorities.pop();
  expect(await nextEvent()).toEqual({ data: { row: { secret: null } }, errors: ["row.secret FORBIDDEN secret"] });
  context.authorities.pop();
  expect(await nextEvent()).toEqual({ data: { row: null }, errors: ["row FORBIDDEN rows"] });
  expect((await stream.next()).done).toBe(true);
  expect(topic.listening()).toBe(0);
});

test("a compiled subscription does not open for a caller who has lost the permission since the last one", async () => {
  const { compiled, topic } = compile("subscription { row { id } }");
  const context = { authorities: ["rows"] };
  await (await compiled.subscribe(undefined, context)).return();
  context.authorities = [];
  expect(summarize(await compiled.subscribe(undefined, context))).toEqual({ errors: ["row FORBIDDEN rows"] });
  expect(topic.opened).toBe(1);
});

test.each([
  ['subscription { row(team: "a") { id } }', undefined],
  ["subscription ($name: String) { row(team: $name) { id } }", { name: "a" }],
])("the guarded argument of %s is denied before the source opens", async (query, variables) => {
  const { compiled, topic } = compile(query);
  const result = await compiled.subscribe(undefined, { authorities: ["rows"] }, variables);
  expect(summarize(result)).toEqual({ errors: ["row FORBIDDEN teams"] });
  expect(topic.opened).toBe(0);
});
