import { spawn } from "node:child_process";
import { once } from "node:events";
import { inspect } from "node:util";
import { syncPermissions } from "graphql-granular-permissions";
import { drizzleCatalog } from "graphql-granular-permissions/drizzle";
import postgres from "postgres";
import { describe, expect, it, onTestFinished } from "vitest";
import { isFullRun } from "../support/full-run.js";
import { prunePermissions } from "../../src/catalog/prune-permissions.js";
import { freePort } from "../support/postgres.js";
import {
  declaring,
  describing,
  eventually,
  holdLock,
  lockWaiters,
  namesIn,
  nothing,
  open,
  root,
  stalledLink,
  usePostgres,
} from "./support.js";

const server = usePostgres();

/** Every row with its version, which changes if the row is so much as rewritten or locked. */
const versions = async (sql) => [
  ...(await sql`select xmin::text, xmax::text, * from graphql_permissions order by name`),
  ...(await sql`select xmin::text, xmax::text, * from graphql_permission_usages order by permission, service`),
];
const failureOn = (db) => syncPermissions(declaring("a"), drizzleCatalog(db)).catch((error) => error);
const everythingIn = (error) => inspect(error, { depth: null, showHidden: true });

describe("writes", () => {
  it("writes nothing for unchanged schemas, even where services word a permission differently", async () => {
    const { db, sql } = await server.migrated();
    const catalog = drizzleCatalog(db);
    await syncPermissions(declaring("retired"), catalog, { service: "one" });
    const startBoth = async () => {
      await syncPermissions(describing("One's"), catalog, { service: "one" });
      await syncPermissions(describing("Two's"), catalog, { service: "two" });
    };
    await startBoth();
    await sql.unsafe(`
      create function refuse() returns trigger language plpgsql as $$ begin raise 'a write'; end $$;
      create trigger refuse before insert or update or delete on graphql_permissions execute function refuse();
      create trigger refuse before insert or update or delete on graphql_permission_usages execute function refuse()`);
    const before = await versions(sql);

    await startBoth();
    expect(await versions(sql)).toEqual(before);
    await expect(syncPermissions(declaring("new"), catalog)).rejects.toThrow("a write");
  });

  it("keeps a permission's creation time through retirement", async () => {
    const { db, sql } = await server.migrated();
    await syncPermissions(declaring("a"), drizzleCatalog(db));
    const before = await sql`select * from graphql_permissions`;
    await syncPermissions(declaring(), drizzleCatalog(db));
    await syncPermissions(declaring("a"), drizzleCatalog(db));
    expect(await sql`select * from graphql_permissions`).toEqual(before);
  });

  it("retires, rather than deletes or prunes, a permission that a user's grant refers to", async () => {
    const { db, sql } = await server.migrated();
    const catalog = drizzleCatalog(db);
    await syncPermissions(declaring("granted", "unused"), catalog);
    await sql`create table grants (permission text references graphql_permissions on delete cascade)`;
    await sql`insert into grants values ('granted')`;

    const result = await syncPermissions(declaring(), catalog, { stale: "delete" });
    expect(result).toEqual({ ...nothing, retired: ["granted"], deleted: ["unused"] });
    expect(await prunePermissions(catalog, { olderThanMs: 0 })).toEqual([]);
    expect(await sql`select from grants`).toHaveLength(1);
  });

  it("works through a client that renames columns and prepares no statements", async () => {
    const { url } = await server.migrated();
    const catalog = drizzleCatalog(open(url, { transform: postgres.camel, prepare: false }));
    await syncPermissions(declaring("snake_case"), catalog);
    await syncPermissions(declaring(), catalog);
    expect(await catalog.list()).toEqual([{ name: "snake_case", description: null, retiredAt: expect.any(Date) }]);
  });

  it.runIf(isFullRun)("leaves the tables as they were when the process is killed halfway", async () => {
    const { db, sql, url } = await server.migrated();
    await syncPermissions(declaring("old"), drizzleCatalog(db));
    const contents = async () => (await versions(sql)).map((row) => ({ ...row, xmax: undefined }));
    const before = await contents();

    // The child has deleted "old" and added "new" by the time this trigger makes it wait.
    await sql.unsafe(`
      create function pause() returns trigger language plpgsql as
        $$ begin perform pg_advisory_xact_lock(1); return null; end $$;
      create trigger pause after insert on graphql_permission_usages execute function pause()`);
    const gate = open(url, { max: 1 }).$client;
    await gate`select pg_advisory_lock(1)`;
    const child = spawn(process.execPath, ["--import", "tsx", "test/catalog/instance.ts", "blocking", url], {
      cwd: root,
      stdio: "inherit",
    });
    onTestFinished(() => void child.kill("SIGKILL"));
    await eventually(() => lockWaiters(sql)).toBe(1);
    child.kill("SIGKILL");
    await once(child, "exit");
    await gate`select pg_advisory_unlock(1)`;

    expect(await syncPermissions(declaring("old"), drizzleCatalog(db))).toEqual(nothing);
    expect(await contents()).toEqual(before);
  });
});

describe("instances at once", () => {
  it.each(["read committed", "repeatable read", "serializable"])(
    "reports each new name once among twenty, where the default isolation is %s",
    async (level) => {
      const { db, sql, url } = await server.migrated();
      const release = await holdLock(drizzleCatalog(db));
      const shared = Array.from({ length: 50 }, (_, index) => `shared:${index}`);
      const own = Array.from({ length: 20 }, (_, index) => `own:${index}`);
      const results = own.map((name) => {
        const instance = open(url, { max: 1, connection: { default_transaction_isolation: level } });
        return syncPermissions(declaring(name, ...shared), drizzleCatalog(instance), { service: name });
      });
      await eventually(() => lockWaiters(sql)).toBe(20);
      await release();

      const names = [...shared, ...own].sort();
      expect((await Promise.all(results)).flatMap(({ added }) => added).sort()).toEqual(names);
      expect(await namesIn(drizzleCatalog(db))).toEqual(names);
    },
  );

  it("limits how long it may sit idle with the lock, in case it freezes", async () => {
    const { db, sql } = await server.migrated();
    await sql`alter table graphql_permissions
      add column idle_limit text default current_setting('idle_in_transaction_session_timeout')`;
    await syncPermissions(declaring("a"), drizzleCatalog(db));
    expect([...(await sql`select idle_limit from graphql_permissions`)]).toEqual([{ idle_limit: "30s" }]);
  });

  it("leaves no lock or setting on the connection, which a pooler may hand to someone else", async () => {
    const { url } = await server.migrated();
    const db = open(url, { max: 1, connection: { statement_timeout: 50_000 } });
    const state = () => db.$client`
      select name, setting from pg_settings where name !~ '^plpgsql'
      union all select locktype, mode from pg_locks where locktype = 'advisory' and pid = pg_backend_pid()`;
    const before = await state();
    await syncPermissions(declaring("a"), drizzleCatalog(db));
    expect(await state()).toEqual(before);
  });
});

describe("faults", () => {
  it("says to migrate when a table is missing, and quotes no query", async () => {
    const { db } = await server.empty();
    const error = await failureOn(db);
    expect(error.message).toMatch(/"graphql_permissions" does not exist\. Run "npx drizzle-kit migrate"/);
    expect(everythingIn(error)).not.toContain("params");
    await expect(drizzleCatalog(db).list()).rejects.toThrow("drizzle-kit migrate");
  });

  it("says to migrate when only the usages table is missing", async () => {
    const { db, sql } = await server.migrated();
    await sql`drop table graphql_permission_usages`;
    expect((await failureOn(db)).message).toMatch(/"graphql_permission_usages" does not exist.*drizzle-kit migrate/);
  });

  it.each([
    ["a closed port", async () => ({ port: await freePort() }), "ECONNREFUSED", /ECONNREFUSED 127\.0\.0\.1/],
    ["a wrong password", async () => ({ password: "not-the-password" }), "28P01", /authentication failed.*Check/],
    ["the password in the database's place", async (url) => ({ pathname: url.password }), "3D000", /"\*\*\*" does not/],
  ])("gives the cause of %s, and never the password", async (_, mistake, code, message) => {
    const url = new URL((await server.empty()).url);
    Object.assign(url, await mistake(url));
    const error = await failureOn(open(url.href));
    expect(error.message).toMatch(message);
    expect(error.cause.code).toBe(code);
    expect(everythingIn(error)).not.toContain(url.password);
  });

  it("says to use the primary when the connection is read-only and something changed", async () => {
    const { url } = await server.migrated();
    const error = await failureOn(open(url, { connection: { default_transaction_read_only: true } }));
    expect(error.message).toMatch(/read-only transaction\. Connect to the primary/);
  });

  it("fails when its connection is cut, and works at the next try", async () => {
    const { db, sql, url } = await server.migrated();
    const release = await holdLock(drizzleCatalog(db));
    const instance = open(url);
    const failure = failureOn(instance);
    await eventually(() => lockWaiters(sql)).toBe(1);
    await sql`select pg_terminate_backend(pid) from pg_stat_activity
      where datname = current_database() and wait_event_type = 'Lock'`;
    expect((await failure).message).toMatch(/^Could not update the permission catalog in "graphql_permissions": \w/);
    await release();
    expect((await syncPermissions(declaring("a"), drizzleCatalog(instance))).added).toEqual(["a"]);
  });

  it("gives up on a silent database, but not on a wait for the lock or the pool that began earlier", async () => {
    const { db, sql, url } = await server.migrated();
    const release = await holdLock(drizzleCatalog(db));
    const patient = drizzleCatalog(open(url, { max: 1, connection: { lock_timeout: 100, statement_timeout: 3000 } }));
    const waiting = Promise.all([1, 2].map(() => syncPermissions(declaring("patient"), patient)));
    await eventually(() => lockWaiters(sql)).toBe(1);

    const link = await stalledLink(url);
    const late = open(link.url, { max: 1 });
    const error = await failureOn(late);
    expect(error.message).toMatch(/the database did not answer within 5 seconds\.$/);
    expect(everythingIn(error)).not.toContain(new URL(url).password);

    await release();
    expect((await waiting).flatMap(({ added }) => added)).toEqual(["patient"]);

    // The abandoned reconciliation is ahead of this read on the one connection, and must not write after all.
    link.resume();
    expect(await namesIn(drizzleCatalog(late))).toEqual(["patient"]);
  });
});
