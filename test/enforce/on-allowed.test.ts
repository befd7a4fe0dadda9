import { stitchSchemas } from "@graphql-tools/stitch";
import { graphqlSync, parse, subscribe } from "graphql";
import { accessOf } from "graphql-granular-permissions";
import { expect, onTestFinished, test, vi } from "vitest";
import { ensureGuarded } from "../../src/protect/ensure-guarded.js";
import { storeOf } from "../model/build.js";
import { problemsOf, protect, run } from "../support/schemas.js";

const sdl = `
  type Query { rows(all: Boolean @permission(name: "all")): [Row], note: Note, may: Boolean, live: Int }
  type Mutation { write: Note @permission(authenticated: true) }
  type Subscription { tick: Int @permission(name: "pay") }
  type Row { id: Int, pay: Int @permission(anyOf: ["pay", "admin"], orPolicy: "isFirst") }
  type Note @permission(name: "notes", orPolicy: "never") { id: Int }`;

function start(options = {}) {
  const heard: string[] = [];
  const may = async (_, __, context, info) => (await accessOf(context, info)).allows("Row.pay");
  const source = async function* () {
    yield* [{ tick: 1 }, { tick: 2 }];
  };
  const schema = protect(
    sdl,
    {
      Query: { rows: () => [{ id: 1 }, { id: 2 }], note: () => ({}), may },
      Mutation: { write: () => ({}) },
      Subscription: { tick: { subscribe: source } },
    },
    {
      policies: { isFirst: ({ parent }) => parent.id === 1, never: { object: () => false } },
      onAllowed: ({ coordinate, permissions }) => heard.push([coordinate, ...permissions].join(" ")),
      ...options,
    },
  );
  return { schema, heard };
}

test.each([
  ["{ rows { id pay again: pay } }", ["pay", "other"], ["Row.pay pay"]],
  ["{ rows { pay } }", [], ["Row.pay"]],
  ["{ rows(all: true) { id } }", ["all"], ["Query.rows all"]],
  ["{ rows(all: true) { id } }", [], []],
  ["{ note { id } }", ["notes"], ["Query.note notes"]],
  ["{ note { id } }", [], []],
  ["mutation { write { id } }", [], ["Mutation.write"]],
  ["{ may }", ["pay"], []],
])("%s by a holder of %j is told as %j", async (query, authorities, expected) => {
  const { schema, heard } = start();
  await run(schema, query, authorities);
  await run(schema, query, authorities);
  expect(heard).toEqual([...expected, ...expected]);
});

test("a field that takes live rules is told only while it has one", async () => {
  const current = vi.fn((): unknown => []);
  const { schema, heard } = start({ liveRules: { store: storeOf(current), on: ["Query.live"] } });
  await run(schema, "{ live }", ["incident"]);
  current.mockReturnValue([{ pattern: "Query.live", value: "incident" }]);
  await run(schema, "{ live }", ["incident"]);
  expect(heard).toEqual(["Query.live incident"]);
});

test("a subscription is told at its opening, and for each event", async () => {
  const { schema, heard } = start();
  const stream: any = await subscribe({
    schema,
    document: parse("subscription { tick }"),
    contextValue: { authorities: ["pay"] },
  });
  for await (const { errors } of stream) expect(errors).toBeUndefined();
  expect(heard).toEqual(Array(3).fill("Subscription.tick pay"));
});

test("a gateway does not repeat what its subschema tells", async () => {
  const { schema, heard } = start();
  const gateway = stitchSchemas({ subschemas: [schema] });
  ensureGuarded(gateway);
  await run(gateway, "{ rows { pay } }", ["pay"]);
  expect(heard).toEqual(["Row.pay pay"]);
});

test.each([
  ["throws", () => JSON.parse("{"), 1],
  ["rejects", () => Promise.reject(new Error("audit")), 1],
  ["hangs", () => new Promise(() => undefined), 0],
])("a hook that %s neither changes nor delays the response", async (_, onAllowed, logs) => {
  const logged = vi.spyOn(console, "error").mockImplementation(() => undefined);
  onTestFinished(() => logged.mockRestore());
  const request = { source: "{ rows(all: true) { pay } }", contextValue: { authorities: ["all", "pay"] } };
  expect(graphqlSync({ schema: start({ onAllowed }).schema, ...request })).toEqual({
    data: { rows: [{ pay: null }, { pay: null }] },
  });
  await new Promise(setImmediate);
  expect(logged).toHaveBeenCalledTimes(logs);
});

test("a write below a mutation is told, even if its result is denied", async () => {
  const onAllowed = vi.fn();
  const nested = `type Query { a: Int } type Mutation { account: Account } type Account { close: Int @permission(policy: "never") }`;
  const schema = protect(
    nested,
    { Mutation: { account: () => ({ close: 1 }) } },
    { policies: { never: { after: () => false } }, onAllowed },
  );
  expect((await run(schema, "mutation { account { close } }", [])).errors).toHaveLength(1);
  expect(onAllowed.mock.calls).toMatchObject([[{ coordinate: "Account.close" }]]);
});

test("it must be a function", () => {
  expect(problemsOf(() => start({ onAllowed: true }))).toEqual(["onAllowed: Expected a function, but got a boolean."]);
});
