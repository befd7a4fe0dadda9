import { describe, expect, onTestFinished, test, vi } from "vitest";
import { driverMatrix } from "../support/full-run.js";
import { connectionsNamed, lockWaiters } from "../catalog/support.js";
import { startRestartable } from "./restartable.js";
import { linkTo } from "./link.js";
import {
  applyMigrations,
  DRIVERS,
  eventually,
  holds,
  instance,
  leapingClock,
  open,
  seed,
  stopTimeouts,
  usePostgres,
} from "./support.js";

const server = usePostgres();
const BOUND = 100_000;
const QUICK = { maxStalenessMs: BOUND, timeoutMs: 500 };

const outcome = (roles) => holds(roles, "ann", "post:read").catch(() => "denied");
const crowd = (roles) => Promise.allSettled(Array.from({ length: 30 }, (_, n) => roles.authoritiesOf(`user-${n}`)));

async function seeded(url) {
  const writer = await instance(url, { listen: false }, { backoff: () => 0.05 });
  await seed(writer.db, writer.roles);
  return writer;
}

describe.each(driverMatrix(DRIVERS))("over %s", (driver) => {
  const named = (name) => ({
    driver,
    ...(driver === "pg" ? { application_name: name } : { connection: { application_name: name } }),
  });
  /** A query of the application on the store's pool. */
  const run = (db, text) => Promise.resolve(driver === "pg" ? db.$client.query(text) : db.$client.unsafe(text));

  test("a change missed while connections were killed is seen on reconnection, and later ones are heard", async () => {
    const { url } = await server.migrated();
    const { roles: writer, sql } = await seeded(url);
    const { roles } = await instance(url, {}, named("reader"));
    expect(await outcome(roles)).toBe(true);
    await sql`delete from graphql_role_assignments`;
    const killed = await sql`select pg_terminate_backend(pid) from pg_stat_activity
      where datname = current_database() and application_name = 'reader'`;
    expect(killed.length).toBeGreaterThan(1);
    await eventually(() => outcome(roles)).toBe(false);
    await writer.assign("ann", "viewer");
    await eventually(() => outcome(roles)).toBe(true);
  });

  test("a change whose connection is killed fails, and the next one is made", async () => {
    const { url } = await server.migrated();
    const { sql } = await seeded(url);
    const { roles } = await instance(url, { listen: false }, named("killed"));
    await sql.begin(async (tx) => {
      await tx`select from graphql_role_state for update`;
      const failure = roles.unassign("ann", "editor").catch((error) => error);
      await eventually(() => lockWaiters(sql)).toBe(1);
      await sql`select pg_terminate_backend(pid) from pg_stat_activity
        where datname = current_database() and application_name = 'killed'`;
      expect(await failure).toBeInstanceOf(Error);
    });
    await eventually(() => roles.unassign("ann", "editor").catch(() => "failed")).toBe(true);
  });

  test.each([1, 10])("on a silent link callers are denied, and a pool of %i is not waited for", async (max) => {
    const leap = leapingClock();
    const { url } = await server.migrated();
    const { roles: writer } = await seeded(url);
    const link = await linkTo(url);
    const { roles, db } = await instance(link.url, QUICK, { driver, max });
    await Promise.all(Array.from({ length: max }, () => run(db, "select pg_sleep(0.05)")));
    await eventually(() => outcome(roles)).toBe(true);

    link.goSilent();
    await writer.unassign("ann", "editor");
    leap(BOUND);
    await expect(roles.authoritiesOf("ann")).rejects.toThrow("no current answer from the database within 500 ms");
    expect(new Set((await crowd(roles)).map(({ status }) => status))).toEqual(new Set(["rejected"]));

    // The pool's own connections stay silent for good.
    link.acceptAgain();
    await eventually(() => outcome(roles)).toBe(false);
    await eventually(() => roles.assign("ann", "viewer").then(() => outcome(roles), String)).toBe(true);
  });

  test("callers are denied while a lock makes the database hang, and abandoned queries do not pile up", async () => {
    const { url } = await server.migrated();
    const { sql } = await seeded(url);
    const { roles, db } = await instance(url, QUICK, { driver, max: 1 });
    await sql.begin(async (tx) => {
      await tx`lock table graphql_role_assignments`;
      for (let attempt = 0; attempt < 4; attempt++) expect(await outcome(roles)).toBe("denied");
      await eventually(() => outcome(roles).then(() => lockWaiters(sql))).toBeLessThanOrEqual(2);
      await run(db, "select");
    });
    await eventually(() => outcome(roles)).toBe(true);
  });

  test("look-ups behind a slow query of the application leave it alone, go on without the pool, and return", async () => {
    const { url } = await server.migrated();
    const { sql } = await seeded(url);
    const { roles, db } = await instance(url, { ...QUICK, cacheSize: 0, listen: false }, { ...named("app"), max: 1 });
    const connections = () => connectionsNamed(sql, "app");
    let slow, next;
    await sql.begin(async (tx) => {
      await tx`select pg_advisory_xact_lock(1)`;
      slow = run(db, "select pg_advisory_xact_lock(1)");
      await eventually(() => lockWaiters(sql)).toBe(1);
      await expect(roles.authoritiesOf("ann")).rejects.toThrow("no current answer");
      next = run(db, "select pg_sleep(0.05)");
      await eventually(() => outcome(roles)).toBe(true);
      expect(await connections()).toBeGreaterThan(1);
    });
    await Promise.all([slow, next]);
    await eventually(() => outcome(roles).then(connections)).toBe(1);
  });

  test("a store opens although it cannot listen yet, and listens when it can", async () => {
    const { url } = await server.migrated();
    const { roles: writer, sql } = await seeded(url);
    const username = `one_connection_${driver}`;
    await sql.unsafe(`
      create role ${username} login password 'sample' connection limit 1;
      grant select on all tables in schema public to ${username}`);
    const limited = Object.assign(new URL(url), { username, password: "sample" }).href;
    const { roles } = await instance(limited, { timeoutMs: 1000 }, { driver, max: 1, backoff: () => 0.05 });
    await eventually(() => outcome(roles)).toBe(true);
    await writer.unassign("ann", "editor");
    await sql.unsafe(`alter role ${username} connection limit 5`);
    await eventually(() => outcome(roles)).toBe(false);
  });

  test("close returns although the link is silent, and a look-up is under way", async () => {
    const link = await linkTo((await server.migrated()).url);
    const { roles } = await instance(link.url, { timeoutMs: 600_000 }, { driver });
    link.goSilent();
    void outcome(roles);
    await expect(roles.close()).resolves.toBeUndefined();
  });

  test("close lets a look-up on the spare pool finish", async () => {
    const { url } = await server.migrated();
    await seeded(url);
    const link = await linkTo(url);
    const { roles } = await instance(link.url, { ...QUICK, cacheSize: 0, listen: false }, { driver, max: 1 });
    link.goSilent();
    expect(await outcome(roles)).toBe("denied");
    link.acceptAgain();
    await eventually(() => outcome(roles)).toBe(true);
    stopTimeouts();
    const [lookUp, closed] = [outcome(roles), roles.close()];
    const answer = await lookUp;
    // The query that was lost on the user's pool never ends.
    await vi.advanceTimersByTimeAsync(1000);
    await closed;
    expect(answer).toBe(true);
  });

  test("once the user has ended the pool, the store opens no connection in its place", async () => {
    const { roles, db } = await instance((await server.migrated()).url, { listen: false }, { driver });
    await db.$client.end();
    expect([await outcome(roles), await outcome(roles)]).toEqual(["denied", "denied"]);
  });
});

test("callers are denied while the server is down, and served after its restart whatever the pool's back-off", async () => {
  const leap = leapingClock();
  const restartable = await startRestartable();
  onTestFinished(() => restartable.stop());
  const url = await restartable.createDatabase();
  await applyMigrations(open(url));
  const { roles: writer } = await seeded(url);
  const stores = await Promise.all(DRIVERS.map((driver) => instance(url, QUICK, { driver, backoff: () => 3600 })));
  const outcomes = () => Promise.all(stores.map(({ roles }) => outcome(roles)));
  await eventually(outcomes).toEqual([true, true]);

  await restartable.whileDown(async () => {
    leap(BOUND);
    for (let attempt = 0; attempt < 3; attempt++) expect(await outcomes()).toEqual(["denied", "denied"]);
    for (const { roles } of stores) await expect(roles.expand(["viewer"])).rejects.toThrow();
  });

  await eventually(outcomes).toEqual([true, true]);
  await eventually(() => writer.unassign("ann", "editor").catch(() => "failed")).toBe(true);
  leap(BOUND);
  await eventually(outcomes).toEqual([false, false]);
});
