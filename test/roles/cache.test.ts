import { execFile } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { drizzleCatalog, openRoles } from "graphql-granular-permissions/drizzle";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { administrationOf } from "../../src/roles/administration.js";
import { lockWaiters, root } from "../catalog/support.js";
import { driverMatrix } from "../support/full-run.js";
import { linkTo } from "./link.js";
import { eventually, grantsOf, holds, instance, isWarm, leapingClock, refusal } from "./support.js";
import { DRIVERS, seed, stopTimeouts, storeOn, usePostgres } from "./support.js";

const server = usePostgres();
const BOUND = 100_000;
const readsRoles = (query) => query.includes("graphql_role_grants");

/** A writer, and a reader that reaches the same database through a link. Only `postgres` fills `queries`. */
async function pair({ driver = "postgres", ...options }: any = {}) {
  const { url, sql } = await server.migrated();
  const { roles: writer, db } = await instance(url, {}, { driver });
  await seed(db, writer);
  const link = await linkTo(url);
  const { roles: reader, queries } = await instance(link.url, { maxStalenessMs: BOUND, ...options }, { driver });
  queries.length = 0;
  return { url, sql, writer, reader, queries, link };
}

/** Starts a change and keeps it inside its transaction, with the lock, until the returned function is called. */
async function holdChange(roles, change) {
  let release, result;
  await new Promise((held) => {
    result = change(administrationOf(roles).changes(() => new Promise((resolve) => held((release = resolve)))));
  });
  return () => (release(), result);
}

/** The subjects that are cached. Asking loads the others, and those loads must not outlive the test. */
async function warmAmong(roles, subjects) {
  const lookUps = subjects.map((subject) => roles.authoritiesOf(subject));
  await Promise.all(lookUps);
  return subjects.filter((_, index) => isWarm(lookUps[index]));
}

describe("queries", () => {
  test("concurrent cold look-ups share one query, and warm ones make none in any tenant", async () => {
    const { reader, queries } = await pair();
    await Promise.all(Array.from({ length: 50 }, (_, n) => reader.authoritiesOf("ann", { tenant: `t${n}` })));
    expect(reader.authoritiesOf("ann", { tenant: "new" }).has("post:read")).toBe(true);
    expect(queries).toHaveLength(1);
  });

  test("a crowd of cold subjects with the same role does not read it once each, and is then warm", async () => {
    const { sql, reader, queries } = await pair({ listen: false });
    await sql`insert into graphql_role_assignments (subject, tenant, role)
      select 'user-' || n, '', 'editor' from generate_series(0, 49) n`;
    const subjects = Array.from({ length: 50 }, (_, n) => `user-${n}`);
    await Promise.all(subjects.map((subject) => reader.authoritiesOf(subject)));
    expect(new Set(subjects.map((subject) => reader.authoritiesOf(subject))).size).toBe(1);
    expect(queries.filter(readsRoles).length).toBeLessThanOrEqual(3);
  });

  test("cached roles serve new subjects for half the bound, and after idling a look-up is one query", async () => {
    const leap = leapingClock();
    const { sql, reader, queries } = await pair();
    await sql`insert into graphql_role_assignments (subject, tenant, role)
      select 'user-' || n, '', 'editor' from generate_series(0, 3) n`;
    const first = await reader.authoritiesOf("ann");
    const rolesReadFor = async (subject) => {
      queries.length = 0;
      expect(await reader.authoritiesOf(subject)).toBe(first);
      return queries.map(readsRoles);
    };
    await rolesReadFor("user-0");
    leap(BOUND * 0.4);
    expect(await rolesReadFor("user-1")).toEqual([false]);
    leap(BOUND * 0.2);
    expect(await rolesReadFor("user-2")).toEqual([true]);
    leap(BOUND * 0.4);
    expect(["user-1", "user-2"].map((subject) => isWarm(reader.authoritiesOf(subject)))).toEqual([false, true]);
  });

  test("a subject with a role of its own reads that role, and not those below it that are known", async () => {
    const { sql, reader, queries } = await pair();
    await sql.unsafe(`
      insert into graphql_roles (name) select 'r' || n from generate_series(1, 3) n;
      insert into graphql_role_inclusions select 'r' || n, 'editor' from generate_series(1, 3) n;
      insert into graphql_role_assignments select 'user-' || n, '', 'r' || n from generate_series(1, 3) n`);
    for (const subject of ["user-1", "user-2", "user-3"]) {
      expect(await grantsOf(reader, subject)).toEqual(["post:read", "post:write"]);
    }
    expect(queries.map((query) => query.includes("recursive"))).toEqual([true, true, false]);
  });

  test("an edit in SQL that one look-up comes upon is in force for all", async () => {
    const { sql, reader } = await pair();
    await reader.authoritiesOf("ann");
    await sql`delete from graphql_role_grants where role = 'viewer'`;
    await reader.expand(["viewer", "not read yet"]);
    expect(await grantsOf(reader, "ann")).toEqual(["post:write"]);
  });

  test("a look-up and an approved change read no rows of roles that are not involved", async () => {
    const { url, sql } = await pair();
    await sql.unsafe(`
      insert into graphql_roles (name) select 'r' || n from generate_series(1, 2000) n;
      insert into graphql_role_grants select 'r' || n, 'p' || p from generate_series(1, 2000) n, generate_series(1, 5) p;
      insert into graphql_role_inclusions select 'r' || n, 'viewer' from generate_series(1, 2000) n;
      analyze`);
    const own = await instance(url, { listen: false }, { max: 1 });
    const rowsRead = async () => {
      await own.sql`select pg_stat_force_next_flush()`;
      const [{ sum }] = await own.sql`select sum(pg_stat_get_tuples_returned(oid)) from pg_class
        where relname ~ '^graphql_role(s|_grants|_inclusions)'`;
      return Number(sum);
    };
    const before = await rowsRead();
    const changes = administrationOf(own.roles).changes(({ authoritiesOf }) => authoritiesOf("ann").then(() => {}));
    await changes.assign("bob", "r7");
    await changes.include("r7", "editor");
    expect(await grantsOf(own.roles, "bob")).toHaveLength(7);
    const read = (await rowsRead()) - before;
    expect(read).toBeGreaterThan(10);
    expect(read).toBeLessThan(200);
  });

  test("a role that reaches many others holds all their grants", async () => {
    const { sql, reader } = await pair();
    await sql.unsafe(`
      insert into graphql_roles (name) select 'r' || n from generate_series(1, 2000) n;
      insert into graphql_role_grants select 'r' || n, 'p' || n || ':*' from generate_series(1, 2000) n;
      insert into graphql_role_inclusions select 'r' || n, 'r' || n + 1 from generate_series(1, 1999) n`);
    const held = await reader.expand(["r2", "no such role", "\0"]);
    expect([held.has("p1:x"), held.has("p2000:x"), [...held].length]).toEqual([false, true, 1999]);
  });

  test("the cache is bounded, and keeps a subject that stays in use", async () => {
    const { reader } = await pair({ cacheSize: 10 });
    const subjects = Array.from({ length: 40 }, (_, n) => `user-${n}`);
    await reader.authoritiesOf("ann");
    for (const subject of subjects) {
      await reader.authoritiesOf(subject);
      expect(isWarm(reader.authoritiesOf("ann"))).toBe(true);
    }
    expect(await warmAmong(reader, subjects.reverse())).toEqual(subjects.slice(0, 9));
  });

  test.each([0, 1, 100])("a cache of size %i keeps that many subjects, whatever their tenants", async (cacheSize) => {
    const { sql, reader } = await pair({ cacheSize });
    await sql`insert into graphql_role_assignments (subject, tenant, role)
      select 'user-' || s, 't' || t, 'viewer' from generate_series(0, 100) s, generate_series(1, 3) t`;
    const subjects = Array.from({ length: 101 }, (_, n) => `user-${n}`);
    for (const subject of subjects) await reader.authoritiesOf(subject);
    expect(await warmAmong(reader, subjects)).toHaveLength(cacheSize);
  });
});

describe("races", () => {
  test("a new assignment is never paired with old roles", async () => {
    const { writer, reader } = await pair({ listen: false });
    await reader.authoritiesOf("ann");
    await writer.revoke("editor", "post:write");
    await writer.assign("bob", "editor");
    expect(await grantsOf(reader, "bob")).toEqual(["post:read"]);
  });

  test("a change that another instance made first is still seen at once", async () => {
    const { writer, reader } = await pair({ listen: false });
    await reader.authoritiesOf("ann");
    await writer.unassign("ann", "editor");
    expect(await reader.unassign("ann", "editor")).toBe(false);
    expect(await grantsOf(reader, "ann")).toEqual([]);
  });

  test("of two halves of a cycle added at once the second is refused, whatever the default isolation", async () => {
    const { url, sql, writer } = await pair();
    const { roles: other } = await instance(url, {}, { connection: { default_transaction_isolation: "serializable" } });
    await writer.create("hr");
    const finish = await holdChange(writer, (roles) => roles.include("viewer", "hr"));
    const second = other.include("hr", "editor").catch((error) => error);
    await eventually(() => lockWaiters(sql)).toBe(1);
    expect(await finish()).toBe(true);
    expect(await second).toMatchObject(
      refusal("ROLE_CYCLE", expect.stringContaining('"hr" → "editor" → "viewer" → "hr"')),
    );
  });

  test("an approval that waited for the lock sees the change that held it", async () => {
    const { sql, writer, reader } = await pair();
    const finish = await holdChange(writer, (roles) => roles.grant("viewer", "*"));
    const approve = vi.fn();
    const second = administrationOf(reader).changes(approve).assign("bob", "editor");
    await eventually(() => lockWaiters(sql)).toBe(1);
    await Promise.all([finish(), second]);
    expect(approve.mock.calls[0][0].affectedGrants).toContain("*");
  });

  test("a change waits for the one before it, however slow its catalog is", async () => {
    const { sql, writer } = await pair();
    const list = () => sleep(300).then(() => [{ name: "salary:read" }]);
    const roles = await storeOn({ $client: sql }, { timeoutMs: 10, catalog: { list } });
    const both = [roles.grant("viewer", "salary:read"), roles.revoke("viewer", "salary:read")];
    expect(await Promise.all(both)).toEqual([true, true]);
    expect(await writer.explain("ann", "salary:read")).toEqual({ held: false });
  });

  test("a change waits for the one before it, however long that waits for the lock", async () => {
    const { url, sql, writer } = await pair();
    // A grant asks the catalog as soon as its turn comes.
    const list = vi.fn(async () => [{ name: "salary:read" }]);
    const { roles } = await instance(url, { timeoutMs: 10, listen: false, catalog: { list } });
    const finish = await holdChange(writer, (held) => held.create("hr"));
    // Not setImmediate, through which postgres 3.4 writes.
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"], shouldAdvanceTime: true });
    onTestFinished(() => void vi.useRealTimers());
    const both = Promise.all([roles.revoke("viewer", "salary:read"), roles.grant("viewer", "salary:read")]);
    await eventually(() => lockWaiters(sql)).toBe(1);
    await vi.advanceTimersByTimeAsync(4000);
    await new Promise((resolve) => setImmediate(resolve));
    expect(list).not.toHaveBeenCalled();
    await finish();
    expect(await both).toEqual([false, true]);
  });

  test("a backlog of changes does not starve look-ups, and is made in order", async () => {
    const { writer, reader } = await pair();
    const finish = await holdChange(writer, (roles) => roles.create("hr"));
    const backlog = Array.from({ length: 30 }, (_, n) => reader[n % 2 ? "unassign" : "assign"]("bob", "viewer"));
    await new Promise((resolve) => setImmediate(resolve));
    expect(await holds(reader, "ann", "post:read")).toBe(true);
    await finish();
    expect(new Set(await Promise.all(backlog))).toEqual(new Set([true]));
  });
});

describe.each(driverMatrix(DRIVERS))("notifications, over %s", (driver) => {
  test("another instance's assignment evicts that subject alone", async () => {
    const { writer, reader } = await pair({ driver, maxStalenessMs: 600_000 });
    await Promise.all([reader.authoritiesOf("ann"), reader.authoritiesOf("bob")]);
    await writer.assign("bob", "viewer");
    await eventually(() => holds(reader, "bob", "post:read")).toBe(true);
    expect(isWarm(reader.authoritiesOf("ann"))).toBe(true);
  });

  test.each([
    ["an unassignment", (roles) => roles.unassign("ann", "editor")],
    ["a revocation", (roles) => roles.revoke("editor", "post:write")],
  ])("a load that raced with %s is neither cached nor joined", async (_, change) => {
    const { writer, reader, link } = await pair({ driver });
    await reader.authoritiesOf("bob");
    const answers = link.holdAnswers();
    const raced = reader.authoritiesOf("ann");
    await eventually(answers.count).toBeGreaterThan(0);
    await change(writer);
    await writer.assign("bob", "viewer");
    // Notifications come in order, so once bob has been evicted the change has been heard.
    await eventually(() => isWarm(reader.authoritiesOf("bob"))).toBe(false);
    const later = holds(reader, "ann", "post:write");
    answers.release();
    await raced;
    expect(await later).toBe(false);
    expect(await holds(reader, "ann", "post:write")).toBe(false);
  });
});

describe.each(driverMatrix(DRIVERS))("the staleness bound, over %s", (driver) => {
  test.each(["lost", "off"])("holds when notifications are %s, while other subjects keep loading", async (mode) => {
    const leap = leapingClock();
    const { writer, reader, link } = await pair({ driver, listen: mode === "lost" });
    link.loseNotifications();
    await reader.authoritiesOf("ann");
    await writer.unassign("ann", "editor");
    leap(BOUND / 2);
    await reader.authoritiesOf("bob");
    expect(await holds(reader, "ann", "post:read")).toBe(true);
    leap(BOUND / 2);
    expect(await holds(reader, "ann", "post:read")).toBe(false);

    await reader.expand(["viewer"]);
    await writer.revoke("viewer", "post:read");
    leap(BOUND);
    expect([...(await reader.expand(["viewer"]))]).toEqual([]);
  });

  test("holds when one notification is lost and a later one arrives", async () => {
    const leap = leapingClock();
    const { sql, writer, reader } = await pair({ driver });
    await Promise.all([reader.authoritiesOf("ann"), reader.authoritiesOf("bob")]);
    await sql`delete from graphql_role_assignments`;
    await writer.assign("bob", "viewer");
    await eventually(() => holds(reader, "bob", "post:read")).toBe(true);
    leap(BOUND);
    await reader.authoritiesOf("bob");
    expect(await grantsOf(reader, "ann")).toEqual([]);
  });

  test("counts from when a read began, not from when its answer came", async () => {
    const leap = leapingClock();
    const { writer, reader, link } = await pair({ driver, listen: false });
    await reader.unassign("ann", "editor");
    // Prepares the statement, so that the answer which is held is the one with the rows.
    await reader.authoritiesOf("bob");
    async function slowAnswer(ms) {
      await reader.assign("ann", "editor");
      const answers = link.holdAnswers();
      const lookUp = holds(reader, "ann", "post:read");
      await eventually(answers.count).toBeGreaterThan(0);
      await writer.unassign("ann", "editor");
      leap(ms);
      answers.release();
      return lookUp;
    }
    expect(await slowAnswer(BOUND / 2)).toBe(true);
    leap(BOUND / 2);
    expect(await holds(reader, "ann", "post:read")).toBe(false);
    expect(await slowAnswer(BOUND)).toBe(false);
  });

  test.each([
    ["delete from graphql_role_assignments", []],
    ["delete from graphql_role_grants where role = 'editor'", ["post:read"]],
    ["update graphql_role_grants set permission = 'x' where role = 'editor'", ["post:read", "x"]],
    ["update graphql_role_grants set role = case role when 'editor' then 'hr' else role end", ["post:read"]],
    ["delete from graphql_role_inclusions", ["post:write"]],
    ["delete from graphql_roles where name = 'viewer'", ["post:write"]],
    ["truncate graphql_roles, graphql_role_state cascade", []],
  ])("holds for plain SQL while other subjects keep loading: %s", async (statement, left) => {
    const leap = leapingClock();
    const { sql, reader } = await pair({ driver });
    await reader.create("hr");
    await reader.expand(["editor"]);
    leap(BOUND * 0.4);
    await reader.authoritiesOf("ann");
    await sql.unsafe(statement);
    for (let n = 0; n < 5; n++) {
      await reader.authoritiesOf(`user-${n}`);
      leap(BOUND / 5);
    }
    expect(await grantsOf(reader, "ann")).toEqual(left);
  });

  test("holds for the roles of a subject that was read later than they were", async () => {
    const leap = leapingClock();
    const { sql, reader } = await pair({ driver });
    await sql`insert into graphql_role_assignments values ('bob', '', 'editor'), ('cy', '', 'editor')`;
    for (const subject of ["bob", "cy"]) await reader.authoritiesOf(subject);
    await sql`delete from graphql_role_grants`;
    leap(BOUND * 0.4);
    expect(await holds(reader, "ann", "post:read")).toBe(true);
    leap(BOUND * 0.6);
    expect(await Promise.all([grantsOf(reader, "ann"), reader.expand(["editor"]).then(Array.from)])).toEqual([[], []]);
  });

  test("holds when the wall clock is set back, and across a suspension that only the wall clock saw", async () => {
    const leap = leapingClock();
    const { reader } = await pair({ driver });
    vi.useFakeTimers({ toFake: ["Date"] });
    onTestFinished(() => void vi.useRealTimers());
    await reader.authoritiesOf("ann");
    vi.setSystemTime(Date.now() - 3_600_000);
    leap(BOUND);
    expect(isWarm(reader.authoritiesOf("ann"))).toBe(false);
    await reader.authoritiesOf("ann");
    vi.setSystemTime(Date.now() + 2 * BOUND);
    expect(isWarm(reader.authoritiesOf("ann"))).toBe(false);
  });

  test("a cycle made by plain SQL does no harm", async () => {
    const leap = leapingClock();
    const { sql, reader } = await pair({ driver });
    await reader.expand(["viewer"]);
    await sql`insert into graphql_role_inclusions values ('viewer', 'editor')`;
    leap(BOUND);
    expect([...(await reader.expand(["viewer"]))].sort()).toEqual(["post:read", "post:write"]);
  });
});

describe.each(driverMatrix(DRIVERS))("after plain SQL, well within the bound, over %s", (driver) => {
  async function afterDeletingGrants() {
    const both = await pair({ driver, maxStalenessMs: 600_000 });
    for (const roles of [both.writer, both.reader]) await roles.authoritiesOf("ann");
    await both.sql`delete from graphql_role_grants where role = 'editor'`;
    return both;
  }

  test("a role that is assigned gives nothing that it has lost, on any listening instance", async () => {
    const { writer, reader } = await afterDeletingGrants();
    await reader.authoritiesOf("bob");
    await writer.assign("bob", "editor");
    expect(await grantsOf(writer, "bob")).toEqual(["post:read"]);
    await eventually(() => holds(reader, "bob", "post:read")).toBe(true);
    expect(await holds(reader, "bob", "post:write")).toBe(false);
  });

  test("explain, listPermissions and an approval see the tables as they are", async () => {
    const { sql, writer, reader } = await afterDeletingGrants();
    expect(await reader.explain("ann", "post:write")).toEqual({ held: false });
    const approve = vi.fn();
    await administrationOf(writer).changes(approve).assign("bob", "editor");
    expect(approve.mock.calls[0][0].affectedGrants).toEqual(["post:read"]);
    await sql`delete from graphql_role_inclusions`;
    expect((await reader.listPermissions("ann")).items).toEqual([]);
  });

  test("a bare notification drops the roles too, even those being read at that moment", async () => {
    const { sql, reader, link } = await afterDeletingGrants();
    await sql`notify graphql_roles`;
    await eventually(() => grantsOf(reader, "ann")).toEqual(["post:read"]);

    const answers = link.holdAnswers();
    const raced = reader.expand(["viewer", "not read yet"]);
    await eventually(answers.count).toBeGreaterThan(0);
    await sql`delete from graphql_role_grants; notify graphql_roles`.simple();
    await eventually(() => isWarm(reader.authoritiesOf("ann"))).toBe(false);
    answers.release();
    await raced;
    expect([...(await reader.expand(["viewer"]))]).toEqual([]);
    expect(await grantsOf(reader, "ann")).toEqual([]);
  });
});

describe("opening and closing", () => {
  test("missing tables are reported with the cure", async () => {
    const { db } = await server.empty();
    await expect(openRoles(db)).rejects.toThrow(/tables are missing.*drizzle-kit generate/);
  });

  test("a catalog that is missing or elsewhere is reported with the option that points to it", async () => {
    const { db, sql, roles } = await instance((await server.migrated()).url);
    await roles.create("viewer");
    const cure = 'pass it to openRoles as the "catalog" option';
    await expect(roles.grant("viewer", "own:read")).rejects.toThrow(cure);
    await sql`drop table graphql_permissions cascade`;
    await expect(roles.grant("viewer", "own:read")).rejects.toThrow(cure);
    await expect(roles.create("x", { grants: ["own:read"] })).rejects.toThrow(cure);
    await expect(roles.listPermissions("ann")).rejects.toThrow(cure);
    const own = await storeOn(db, { catalog: { list: async () => [{ name: "own:read" }] } });
    expect(await own.grant("viewer", "own:read")).toBe(true);
  });

  test("a wrong database or option is refused", async () => {
    const { db } = await server.empty();
    await expect(openRoles({} as any)).rejects.toThrow("The database of openRoles must be");
    await expect(db.transaction((tx) => openRoles(tx as any))).rejects.toThrow("not a transaction");
    await expect(openRoles(db, { maxStaleness: 1 } as any)).rejects.toThrow('Did you mean "maxStalenessMs"?');
    for (const options of [{ maxStalenessMs: Infinity }, { timeoutMs: "1" }, { listen: 0 }, { catalog: null }]) {
      await expect(openRoles(db, options as any)).rejects.toThrow(`The option "${Object.keys(options)[0]}" must be`);
    }
  });

  test.each(driverMatrix(DRIVERS))("close waits for each read of a look-up under way, over %s", async (driver) => {
    const { reader } = await pair({ driver, listen: false });
    // After a subject with no roles, the next one's are read in further queries.
    await reader.authoritiesOf("bob");
    stopTimeouts();
    const answered = vi.fn();
    void grantsOf(reader, "ann").then(answered);
    await reader.close();
    expect(answered).toHaveBeenCalledWith(["post:read", "post:write"]);
  });

  test("close waits for a read of the user's own catalog", async () => {
    const { db, roles: writer } = await instance((await server.migrated()).url);
    await seed(db, writer);
    const roles = await storeOn(db, { listen: false, catalog: drizzleCatalog(db) });
    stopTimeouts();
    const answered = vi.fn();
    void roles.listPermissions("ann").then(({ items }) => answered(items));
    await roles.close();
    expect(answered).toHaveBeenCalledWith(["post:read", "post:write"]);
  });

  // postgres 3.4 has no `unref_sockets`.
  const { version } = JSON.parse(readFileSync(`${root}node_modules/postgres/package.json`, "utf8"));
  test.skipIf(version.startsWith("3."))("after close nothing of the store keeps the process alive", async () => {
    const { url } = await server.migrated();
    // The pool lets go of its own idle sockets and is never ended, so only the store could hold the process.
    const script = `
      import postgres from "postgres";
      import { openRoles } from "./src/drizzle.ts";
      const roles = await openRoles({ $client: postgres(process.argv[1], { unref_sockets: true }) }, { timeoutMs: 600000 });
      await roles.create("a");
      await roles.authoritiesOf("ann");
      await roles.close();
      console.log("closed");`;
    const args = ["--import", "tsx", "--input-type=module", "--eval", script, url];
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: root, timeout: 90_000 });
    expect(stdout).toBe("closed\n");
  });
});
