import { stitchSchemas } from "@graphql-tools/stitch";
import { graphqlSync, parse, printSchema, subscribe } from "graphql";
import { collectPermissions, protectSchema, visibleSchema } from "graphql-granular-permissions";
import { runAs } from "graphql-granular-permissions/testing";
import { afterEach, expect, test, vi } from "vitest";
import { ensureGuarded } from "../../src/protect/ensure-guarded.js";
import { problemsOf, protect, run } from "../support/schemas.js";

const sdl = `
  type Query { invoices(all: Boolean): [Invoice], found: [Found], secret: Int @permission(name: "secret"), health: Int }
  type Mutation { logIn: Query }
  type Subscription { billed: Invoice }
  type Invoice { total: Int }
  type Memo { text: String }
  union Found = Invoice | Memo`;
const invoices = [{ total: 1 }, { total: 2 }];

function start(shadow, options = {}, found = (): unknown => [{ __typename: "Memo" }]) {
  const heard: any[] = [];
  const source = async function* () {
    yield* invoices.map((billed) => ({ billed }));
  };
  const resolvers = {
    Query: { invoices: () => invoices, found, secret: () => 1 },
    Mutation: { logIn: (_, __, context) => Object.assign(context, { authorities: ["secret"] }) },
    Subscription: { billed: { subscribe: source } },
  };
  const schema = protect(sdl, resolvers, {
    shadow: { onDenied: (denial) => heard.push(denial), ...shadow },
    ...options,
  });
  return { schema, heard, coordinates: () => heard.splice(0).map(({ coordinate }) => coordinate) };
}

afterEach(() => vi.restoreAllMocks());

test("tells once for each field what would be denied, and changes nothing", async () => {
  const [onDenied, onAllowed] = [vi.fn(), vi.fn()];
  const { schema, heard } = start({ rules: { "Invoice.total": "total" } }, { onDenied, onAllowed });
  expect(await runAs(schema, [], "{ invoices { total } }")).toEqual({ data: { invoices }, denied: [], errors: [] });
  const rule = { coordinate: "Invoice.total", source: "rules", pattern: "Invoice.total" };
  expect(heard).toMatchObject([
    { coordinate: "Invoice.total", code: "FORBIDDEN", permissions: ["total"], path: ["invoices", 0, "total"], rule },
  ]);
  await run(schema, "{ invoices { total } }", ["total"]);
  expect([heard.length, onDenied.mock.calls, onAllowed.mock.calls]).toEqual([1, [], []]);
  expect(printSchema(await visibleSchema(schema, []))).toContain("total: Int");
});

test("tells only of what is newly denied", async () => {
  const { schema, coordinates } = start({ rules: { "Query.secret": "more", "Query.invoices(all:)": "all" } });
  await run(schema, "{ secret invoices { total } }", []);
  expect(coordinates()).toEqual([]);
  await run(schema, "{ secret invoices(all: true) { total } }", ["secret"]);
  expect(coordinates()).toEqual(["Query.secret", "Query.invoices"]);
});

test("tries deny by default, beside the fallback rules that are in force", async () => {
  const { schema, coordinates } = start(
    { fallbackRules: { "*": "deny" } },
    { fallbackRules: { "Query.health": "public" } },
  );
  await run(schema, "{ health secret invoices { total } }", ["secret"]);
  expect(coordinates()).toEqual(["Query.invoices", "Invoice.total"]);
});

test.each(["*", "Query.health"])("tries the fallback rule for %s in front of a laxer catch-all", async (pattern) => {
  const { schema, coordinates } = start(
    { fallbackRules: { [pattern]: "ops" } },
    { fallbackRules: { "*": { authenticated: true } } },
  );
  expect(await run(schema, "{ health }", [])).toEqual({ data: { health: null } });
  expect(coordinates()).toEqual(["Query.health"]);
});

test("never makes a field count as having a rule", async () => {
  const { schema } = start({ rules: { "Query.health": "ops" } }, { fallbackRules: { "*": "deny" } });
  expect((await run(schema, "{ health }", ["ops"])).errors).toEqual(["health FORBIDDEN"]);
});

test("tells of an item that its type's rule would withhold, and runs a lazy query once", async () => {
  const then = vi.fn((resolve) => resolve([{ __typename: "Memo" }]));
  for (const [type, expected] of [
    ["Memo", ["Query.found"]],
    ["Invoice", []],
  ] as const) {
    const { schema, coordinates } = start({ rules: { [type]: "read" } }, {}, () => ({ then }));
    expect(await run(schema, "{ found { __typename } }", [])).toEqual({ data: { found: [{ __typename: "Memo" }] } });
    expect(coordinates()).toEqual(expected);
  }
  expect(then).toHaveBeenCalledTimes(2);
});

test("tells of such an item also where an object policy drops it today", async () => {
  const options = { rules: { Memo: { policy: "never" } }, policies: { never: { object: () => false } } };
  const { schema, coordinates } = start({ rules: { Memo: "read" } }, options);
  expect(await run(schema, "{ found { __typename } }", [])).toEqual({ data: { found: [] } });
  expect(coordinates()).toEqual(["Query.found"]);
});

test("waits for no policy, no authorities and no hook", () => {
  const never = () => new Promise(() => undefined);
  const shadow = { rules: { "Invoice.total": { policy: "slow" }, "Query.invoices": "deny" }, onDenied: never };
  for (const options of [{}, { authorities: never }]) {
    const { schema } = start(shadow, { policies: { slow: never }, ...options });
    expect(graphqlSync({ schema, source: "{ invoices { total } }", contextValue: {} })).toEqual({ data: { invoices } });
  }
});

test("logs a failing policy and a failing hook once each", async () => {
  const logged = vi.spyOn(console, "error").mockImplementation(() => undefined);
  const fails = () => JSON.parse("{");
  const { schema } = start({ rules: { "*.*": { policy: "fails" } }, onDenied: fails }, { policies: { fails } });
  expect(await run(schema, "{ invoices { total } }", [])).toEqual({ data: { invoices } });
  expect(logged.mock.calls.map(([message]) => message)).toEqual([
    expect.stringContaining("A shadow rule failed"),
    expect.stringContaining("shadow.onDenied failed"),
  ]);
});

test("uses a guard's reading of the authorities, and never makes one for a guard", async () => {
  let held = ["secret"];
  const authorities = vi.fn((context) => context.authorities ?? held);
  const { schema } = start({ rules: { "Query.health": "ops", "Mutation.logIn": "ops" } }, { authorities });
  await run(schema, "{ secret health }");
  expect(authorities).toHaveBeenCalledTimes(1);
  const rootValue = { health: () => void (held = []) };
  expect((await run(schema, "{ health secret }", undefined, { rootValue })).errors).toEqual([
    "secret FORBIDDEN secret",
  ]);
  expect(await run(schema, "mutation { logIn { secret } }")).toEqual({ data: { logIn: { secret: 1 } } });
});

test("tells of a subscription's opening, and of each event", async () => {
  const { schema, coordinates } = start({ rules: { "Subscription.billed": "bill" } });
  const stream: any = await subscribe({
    schema,
    document: parse("subscription { billed { total } }"),
    contextValue: {},
  });
  const totals: unknown[] = [];
  for await (const { data } of stream) totals.push(data.billed.total);
  expect([totals, coordinates().length]).toEqual([[1, 2], 3]);
});

test("tells once, also behind a gateway and when protected again", async () => {
  const { schema, coordinates } = start({ rules: { "Invoice.total": "total", "Query.secret": "more" } });
  const gateway = stitchSchemas({ subschemas: [schema] });
  ensureGuarded(gateway);
  for (const served of [gateway, protectSchema(gateway), protectSchema(schema)]) {
    await run(served, "{ secret invoices { total } }", ["secret"]);
    expect(coordinates().sort()).toEqual(["Invoice.total", "Query.secret"]);
  }
});

test("brings its permissions to the catalog", () => {
  const { schema } = start({
    rules: { Memo: { name: "memo", description: "Read memos" } },
    fallbackRules: { "Query.health": "ops" },
  });
  expect(collectPermissions(schema)).toEqual([
    { name: "memo", description: "Read memos", coordinates: ["Memo"] },
    { name: "ops", description: null, coordinates: ["Query.health"] },
    { name: "secret", description: null, coordinates: ["Query.secret"] },
  ]);
});

test.each([
  [{ rules: { Memo: { policy: "object" } } }, /^shadow.rules\["Memo"\]: .*has the form \{ object \}/],
  [
    { fallbackRules: { "Query.found": { policy: "filter" } } },
    /^shadow.fallbackRules\["Query.found"\]: .*has the form \{ filter \}/,
  ],
  [{ rules: { Memo: { policy: "objet" } } }, /^shadow.rules\["Memo"\]: There is no policy "objet". Did you mean/],
  [{ rules: { "Query.helth": "a" } }, /^shadow.rules\["Query.helth"\]: .*Did you mean "Query.health"/],
  [{ rules: { Memo: "two words" } }, /^shadow.rules\["Memo"\]: .*contains white space/],
  [{ rules: [] }, /^shadow.rules: Expected a plain object/],
  [{ rule: {} }, /^shadow: There is no option "rule". Did you mean "rules"/],
  [{ onDenied: undefined }, /^shadow.onDenied: Expected a function/],
])("shadow: %j stops the start", (shadow, message) => {
  const policies = { object: { object: () => true }, filter: { filter: () => true } };
  expect(problemsOf(() => start(shadow, { policies }))).toEqual([expect.stringMatching(message)]);
});
