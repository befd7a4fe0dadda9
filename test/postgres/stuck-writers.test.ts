import { syncPermissions } from "graphql-granular-permissions";
import { drizzleCatalog } from "graphql-granular-permissions/drizzle";
import { openLiveRules, postgresCatalog } from "graphql-granular-permissions/postgres";
import pg from "pg";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { advisoryLock, freezeLimit, waitForLock } from "../../src/postgres/lock.js";
import { administrationOf } from "../../src/roles/administration.js";
import { lockStatement } from "../../src/roles/postgres/commit.js";
import { tablesIn } from "../../src/roles/postgres/tables.js";
import { declaring, lockWaiters } from "../catalog/support.js";
import { DRIVERS, eventually, open, seed, stopTimeouts, storeOn, usePostgres } from "../roles/support.js";
import { usePglite } from "../support/pglite.js";
import { relayTo } from "./relay.js";

const server = usePostgres();
const openPglite = usePglite();

async function rulesOn(db) {
  const store = await openLiveRules(db, { listen: false, timeoutMs: 60_000 });
  onTestFinished(() => store.close());
  return store;
}

/** For each store, a change that mentions `word`, and resolves to true if it is made. */
const CHANGES = {
  roles: async (db, word) => (await storeOn(db, { listen: false })).create(word),
  rules: async (db, word) => (await rulesOn(db)).set(`Query.${word}`, "deny"),
  catalog: async (db, word) => (await syncPermissions(declaring(word), drizzleCatalog(db))).added.includes(word),
};
const LOCKS = [lockStatement(tablesIn("public")), ...["graphql_live_rules", "graphql_permissions"].map(advisoryLock)];

/** A session that holds every store's lock. `freeze` begins a statement, and never finishes it. */
async function lockHolder(url, ...setUp) {
  const client: any = new pg.Client(url).on("error", () => undefined);
  await client.connect();
  onTestFinished(() => void client.connection.stream.destroy());
  await client.query(["begin", ...LOCKS].join(";"));
  const [{ pid }] = (await client.query("select pg_backend_pid() as pid")).rows;
  function freeze() {
    // One write, so that no idle limit can come between the two.
    client.connection.stream.cork();
    for (const statement of setUp) void client.query(statement).catch(() => undefined);
    client.connection.parse({ text: "select" });
    client.connection.stream.uncork();
    client.connection.removeAllListeners("parseComplete");
  }
  return { pid, freeze };
}

describe("a writer that freezes in the middle of a statement", () => {
  test.each(Object.keys(CHANGES))("is ended by whoever waits for the lock: %s", async (store) => {
    const { url, db } = await server.migrated();
    (await lockHolder(url, `select ${freezeLimit(1)}`)).freeze();
    expect(await CHANGES[store](db, "waiting")).toBe(true);
  });

  test.each([
    ["is the application's own session", []],
    ["is within its limit", [`select ${freezeLimit(600)}`]],
  ])("is left alone if it %s, and the wait ends with the cure", async (_, setUp) => {
    const { url, sql } = await server.migrated();
    const { pid, freeze } = await lockHolder(url, ...setUp);
    freeze();
    await expect(sql.unsafe(waitForLock(LOCKS[0], 1))).rejects.toThrow(/not free within 1 .*pg_terminate_backend/);
    expect(await sql`select state from pg_stat_activity where pid = ${pid}`).toEqual([{ state: "active" }]);
  });

  test("blocks no store on any driver for longer than the stated wait", async () => {
    const upToWord = (data) => (data.includes("frozen") ? data.subarray(0, data.indexOf("frozen")) : undefined);
    const changes = [
      ...Object.values(CHANGES),
      async (db, word) => (await syncPermissions(declaring(word), postgresCatalog(db.$client))).added.includes(word),
    ];
    async function outcome(driver, change) {
      const { url, sql } = await server.migrated();
      const relay = await relayTo(url, upToWord);
      void change(open(relay.url, { driver }), "frozen").catch(() => undefined);
      await eventually(() => relay.frozen).toBe(1);
      const waiting = change(open(url, { driver }), "waiting");
      await eventually(() => lockWaiters(sql)).toBe(1);
      return waiting;
    }
    const outcomes = DRIVERS.flatMap((driver) => changes.map((change) => outcome(driver, change)));
    expect(await Promise.all(outcomes)).toEqual(outcomes.map(() => true));
  });
});

// Then PostgreSQL's own limit ends it, also where the others are database users that may not.
test.for([
  ["roles", /insert into .*graphql_roles\b/],
  ["rules", /insert into .*graphql_live_rule_history/],
  ["catalog", /insert into .*graphql_permissions/],
] as const)("a writer on postgres 4 that freezes between two writes is idle: %s", async ([store, last], { skip }) => {
  const { url, sql } = await server.migrated();
  skip(!("stats" in sql), "postgres 3.4 always asks for the types of parameters");
  const relay = await relayTo(url, (data) => (last.test(data.toString()) ? data : undefined));
  void CHANGES[store](open(relay.url), "frozen").catch(() => undefined);
  await eventually(() => relay.frozen).toBe(1);
  await eventually(
    () => sql`select state from pg_stat_activity where datname = current_database() and backend_xid is not null`,
  ).toEqual([{ state: "idle in transaction" }]);
  relay.stop();
});

test.each([...DRIVERS, "pglite"])(
  "a change whose approval hangs is undone, frees its connection, and writes nothing later: %s",
  async (driver) => {
    const db = driver === "pglite" ? await openPglite() : open((await server.migrated()).url, { driver, max: 1 });
    const roles = await storeOn(db, { listen: false });
    await seed(db, roles);

    stopTimeouts();
    let approve, failure;
    await new Promise((onAsked) => {
      const hang = () => new Promise<void>((resolve) => onAsked((approve = resolve)));
      failure = administrationOf(roles).changes(hang).assign("bob", "editor").catch(String);
    });
    await vi.advanceTimersByTimeAsync(15_000);
    vi.useRealTimers();
    expect(await failure).toContain('"recheck" gave no answer');

    approve();
    expect(await roles.unassign("ann", "editor")).toBe(true);
    expect((await roles.listAssignments()).items).toEqual([]);
  },
);
