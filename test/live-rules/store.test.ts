import { openLiveRules } from "graphql-granular-permissions/drizzle";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { driverMatrix } from "../support/full-run.js";
import { usePglite } from "../support/pglite.js";
import { CURRENT_LIVE_RULES } from "../../src/rules/live-rules.js";
import { linkTo } from "../roles/link.js";
import { DRIVERS, eventually, everyPage, fillCatalog, isWarm, leapingClock } from "../roles/support.js";
import { open, PATIENT, refusal, stopTimeouts, usePostgres } from "../roles/support.js";

const server = usePostgres();
const BOUND = PATIENT.maxStalenessMs;
const pglite = usePglite();
let url;

async function database(driver) {
  return driver === "PGlite" ? pglite() : open((url ??= (await server.migrated()).url), { driver });
}

async function emptied(driver) {
  const db = await database(driver);
  await db.execute("truncate graphql_permissions, graphql_live_rules, graphql_live_rule_history cascade");
  await fillCatalog(db);
  return db;
}

async function storeOn(db, options = {}) {
  const store = await openLiveRules(db, { ...PATIENT, ...options });
  onTestFinished(() => store.close());
  return store;
}

const current = (store) => store[CURRENT_LIVE_RULES]();
const patterns = async (store) => (await current(store)).map(({ pattern }) => pattern);

describe.each(driverMatrix([...DRIVERS, "PGlite"]))("on %s", (driver) => {
  let db, store;
  beforeEach(async () => {
    db = await emptied(driver);
    store = await storeOn(db);
  });

  test("each change is in force at once, reaches other instances, is recorded once, and can be repeated", async () => {
    const other = await storeOn(db);
    const list = ["post:read", { anyOf: ["post:write", "salary:read"] }, { authenticated: true }];
    for (const rule of ["deny", list, null]) {
      await Promise.all([current(store), current(other)]);
      const change = () => (rule ? store.set("Query.*", rule, { actor: "ann" }) : store.remove("Query.*"));
      const snapshot = rule ? [{ pattern: "Query.*", value: rule }] : [];
      expect(await change()).toBe(true);
      expect(await current(store)).toEqual(snapshot);
      await eventually(() => current(other)).toEqual(snapshot);
      expect(await change()).toBe(false);
      expect(await other.list()).toEqual(
        rule ? [{ pattern: "Query.*", rule, actor: "ann", updatedAt: expect.any(Date) }] : [],
      );
    }
    const entry = { id: expect.any(String), at: expect.any(Date), pattern: "Query.*" };
    expect(await everyPage((page) => store.listHistory(page), { limit: 2 })).toEqual([
      [
        { ...entry, action: "remove", actor: null, before: list, after: null },
        { ...entry, action: "set", actor: "ann", before: "deny", after: list },
      ],
      [{ ...entry, action: "set", actor: "ann", before: null, after: "deny" }],
    ]);
  });

  test("what is malformed, unknown or would widen access is refused, and leaves no trace", async () => {
    const invalid = refusal("INVALID_INPUT");
    for (const [pattern, rule, expected] of [
      ["Query.a", "post:raed", refusal("UNKNOWN_PERMISSION", expect.stringContaining('Did you mean "post:read"?'))],
      ["Query.a", ["post:read", { anyOf: ["post:write", "nope"] }], refusal("UNKNOWN_PERMISSION")],
      ...["public", "post:*", [], {}, null, undefined, 1].map((each) => ["Query.a", each, invalid]),
      ...[
        { policy: "p" },
        { orPolicy: "p" },
        { override: true },
        { description: "\0" },
        { description: "x".repeat(1e4) },
      ].map((extra) => ["Query.a", { name: "post:read", ...extra }, invalid]),
      ["Query.a", Object.create({ name: "post:read" }), invalid],
      ...["", "Query.a.b", "'; drop table x", "\0", 1, undefined].map((each) => [each, "deny", invalid]),
    ]) {
      await expect(store.set(pattern, rule), JSON.stringify([pattern, rule])).rejects.toMatchObject(expected);
    }
    await expect(store.set("Query.a", "deny", { tenant: "acme" })).rejects.toMatchObject(invalid);
    expect([await store.list(), (await store.listHistory()).items]).toEqual([[], []]);
  });

  test("close waits for a read under way", async () => {
    const quiet = await storeOn(db, { listen: false });
    await quiet.set("Query.a", "deny");
    stopTimeouts();
    const answered = vi.fn();
    void quiet.list().then(answered);
    await quiet.close();
    expect(answered).toHaveBeenCalledWith([expect.objectContaining({ pattern: "Query.a" })]);
  });

  test("a malformed row written in SQL can be removed, and a closed store answers nothing", async () => {
    await db.execute(`insert into graphql_live_rules (pattern, rule) values ('no pattern', 'null')`);
    expect(await store.remove("no pattern")).toBe(true);
    await current(store);
    await store.close();
    expect(() => current(store)).toThrow("closed");
    for (const call of [store.list(), store.set("Query.a", "deny")]) await expect(call).rejects.toThrow("closed");
  });
});

test("without notifications, a change in SQL arrives within the bound, and a busy server never waits", async () => {
  const leap = leapingClock();
  const db = await emptied("postgres");
  const store = await storeOn(db, { listen: false });
  const first = await current(store);
  leap(BOUND);
  expect(isWarm(current(store))).toBe(false);
  expect(await current(store)).toBe(first);

  await db.execute(`insert into graphql_live_rules (pattern, rule) values ('Query.a', '"deny"')`);
  expect(current(store)).toBe(first);
  leap(BOUND * 0.6);
  expect(current(store)).toBe(first);
  await eventually(() => current(store).length).toBe(1);
  leap(BOUND * 0.45);
  expect(isWarm(current(store))).toBe(true);
});

test("a read that raced with a change is neither kept nor joined", async () => {
  const writer = await storeOn(await emptied("postgres"));
  const link = await linkTo(url);
  const store = await storeOn(open(link.url));
  await current(store);
  leapingClock()(BOUND * 0.6);
  const answers = link.holdAnswers();
  current(store);
  await eventually(answers.count).toBeGreaterThan(0);
  await writer.set("Query.a", "deny");
  await eventually(() => isWarm(current(store))).toBe(false);
  const later = patterns(store);
  answers.release();
  expect([await later, await patterns(store)]).toEqual([["Query.a"], ["Query.a"]]);
});

test.each(DRIVERS)(
  "past the bound with no database, there are no rules to go by, until it is back (%s)",
  async (driver) => {
    const leap = leapingClock();
    const writer = await storeOn(await emptied(driver));
    const link = await linkTo(url);
    const store = await storeOn(open(link.url, { driver }), { timeoutMs: 500 });
    const outcome = () => patterns(store).catch(() => "denied");
    await eventually(outcome).toEqual([]);
    link.goSilent();
    await writer.set("Query.a", "deny");
    leap(BOUND);
    await expect(current(store)).rejects.toThrow("no current answer");
    link.acceptAgain();
    await eventually(outcome).toEqual(["Query.a"]);
  },
);

test("instances that change one pattern at once leave a history in which each change follows the last", async () => {
  await emptied("postgres");
  const stores = await Promise.all(DRIVERS.map((driver) => storeOn(open(url, { driver }))));
  const rules = ["deny", "post:read", "post:write", "salary:read"];
  await Promise.all(stores.flatMap((store) => rules.map((rule) => store.set("Query.a", rule))));
  const { items } = await stores[0].listHistory();
  expect(items.length).toBeGreaterThanOrEqual(rules.length);
  expect(items.map(({ before }) => before)).toEqual([...items.slice(1).map(({ after }) => after), null]);
});

test("there are at most 1000 rules, which can still be changed", async () => {
  const db = await emptied("postgres");
  await db.execute(`insert into graphql_live_rules select 'T' || n, '"deny"' from generate_series(1, 1000) n`);
  const store = await storeOn(db);
  await expect(store.set("Query.a", "deny")).rejects.toThrow("1000 live rules already");
  expect(await store.set("T1", "post:read")).toBe(true);
});

test("it needs no other table to deny, takes a catalog of the user's, and says which tables are missing", async () => {
  const { db, sql } = await server.migrated();
  await sql`drop table graphql_permissions, graphql_roles, graphql_role_state cascade`;
  const store = await storeOn(db);
  expect(await store.set("Query.a", "deny")).toBe(true);
  await expect(store.set("Query.a", "own")).rejects.toThrow('pass it to openLiveRules as the "catalog" option');
  const own = await storeOn(db, { catalog: { list: async () => [{ name: "own" }] } });
  expect(await own.set("Query.a", "own")).toBe(true);
  await sql`drop table graphql_live_rule_history`;
  await expect(openLiveRules(db)).rejects.toThrow(/tables are missing.*tables\/rules/);
});

test("a malformed pattern that SQL wrote is logged once, however often the rules change", async () => {
  const db = await emptied("postgres");
  await db.execute(`insert into graphql_live_rules (pattern, rule) values ('Query.pay ', '"deny"')`);
  const warned = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  onTestFinished(() => warned.mockRestore());
  const store = await storeOn(db);
  await current(store);
  await store.set("Query.posts", "deny");
  expect(await patterns(store)).toHaveLength(2);
  expect(warned.mock.calls).toEqual([[expect.stringContaining('"Query.pay " is not enforced')]]);
  await store.remove("Query.pay ");
  expect(await patterns(store)).toEqual(["Query.posts"]);
});
