import { readFileSync } from "node:fs";
import { openLiveRules, openRoles } from "graphql-granular-permissions/drizzle";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { root } from "../catalog/support.js";
import { startRestartable } from "../roles/restartable.js";
import { applyMigrations, DRIVERS, eventually, grantsOf, instance, open, seed, usePostgres } from "../roles/support.js";
import { useEverything, uses, warnings } from "./support.js";

const shared = usePostgres();
const as = (url, username) => Object.assign(new URL(url), { username, password: "sample" }).href;
const openAndClose = async (db) => {
  for (const openStore of [openRoles, openLiveRules]) await (await openStore(db, { listen: false })).close();
};

describe("the privileges in the docs", () => {
  const page = readFileSync(`${root}docs/roles/database.md`, "utf8");
  /** Each [privilege, table] of the block of statements under a comment. */
  function documented(comment) {
    const block = page.split(`-- ${comment}\n`)[1].split(/\n\n|```/)[0];
    return [...block.matchAll(/grant (.+?) on ([^;]+?)\s+to app;/gs)].flatMap(([, privileges, tables]) =>
      privileges.split(", ").flatMap((privilege) => tables.split(/,\s+/).map((table) => [privilege, table])),
    );
  }

  test.each([
    ["Catalog: read", [uses.catalog.read]],
    ["Catalog: reconcile and prune", [uses.catalog.write]],
    ["Roles: look up", [uses.roles.read]],
    ["Roles: change and list", [uses.roles.write, uses.roles.list]],
    ["Live rules: enforce", [uses.rules.read]],
    ["Live rules: change and list", [uses.rules.write]],
  ])("%s: are enough, and none can be left out", async (comment, work) => {
    // Of the optional tables, which these users may not read.
    warnings();
    const { url, db, sql } = await shared.migrated();
    await useEverything(db);
    const user = `least_${comment.replaceAll(/\W/g, "").toLowerCase()}`;
    await sql.unsafe(`create role ${user} login password 'sample'`);
    const limited = open(as(url, user), { max: 1 });
    const run = async () => {
      for (const use of work) await use(limited, { listen: false });
    };
    const privileges = documented(comment);
    expect(privileges).not.toEqual([]);
    for (const [privilege, table] of privileges) await sql.unsafe(`grant ${privilege} on ${table} to ${user}`);
    await run();
    for (const [privilege, table] of privileges) {
      await sql.unsafe(`revoke ${privilege} on ${table} from ${user}`);
      await expect(run(), `${privilege} on ${table}`).rejects.toThrow("permission denied");
      await sql.unsafe(`grant ${privilege} on ${table} to ${user}`);
    }
  });

  test("are enough where PL/pgSQL is denied", async () => {
    const { url, sql } = await shared.migrated();
    await sql.unsafe(`
      create role no_language login password 'sample';
      grant select, insert, update, delete on all tables in schema public to no_language;
      revoke usage on language plpgsql from public`);
    const limited = open(as(url, "no_language"));
    await expect(limited.$client`do 'begin end'`).rejects.toThrow("permission denied");
    await useEverything(limited, { listen: false });
  });

  test("are enough for assignments that end, and for tenants' roles", async () => {
    const { url, sql } = await shared.migrated();
    await sql.unsafe("create role least_optional login password 'sample'");
    const comments = ["Roles: change and list", "Assignments that end, and tenants' roles (look-ups need only select)"];
    for (const [privilege, table] of comments.flatMap(documented)) {
      await sql.unsafe(`grant ${privilege} on ${table} to least_optional`);
    }
    const { roles } = await instance(as(url, "least_optional"), { listen: false });
    await roles.ofTenant("acme").create("own", { grants: ["*"] });
    await roles.ofTenant("acme").assign("ann", "own", { until: new Date(Date.now() + 3_600_000) });
    expect(await grantsOf(roles, "ann", { tenant: "acme" })).toEqual(["*"]);
  });
});

describe("on a server of its own", () => {
  let server;
  beforeAll(async () => {
    server = await startRestartable("max_notify_queue_pages=64");
  });
  afterAll(() => server.stop());

  async function migrated() {
    const url = await server.createDatabase();
    const db = open(url);
    await applyMigrations(db);
    return { url, db, sql: db.$client };
  }

  test("tables that an anonymous role can write draw a warning, whose cure works", async () => {
    const warned = warnings();
    const { db, sql } = await migrated();
    await sql.unsafe(
      "create role anon; create role authenticated; grant select on all tables in schema public to anon",
    );
    await openAndClose(db);
    expect(warned).toEqual([]);

    await sql.unsafe(`
      grant insert on graphql_role_assignments to anon;
      grant update (permission) on graphql_role_grants to authenticated;
      grant delete on graphql_live_rules to public`);
    await openAndClose(db);
    expect(warned).toEqual([
      expect.stringMatching(/role tables can be written by anon, authenticated\./),
      expect.stringMatching(/live rules' tables can be written by public/),
    ]);
    for (const message of warned.splice(0)) await sql.unsafe(message.split("Run: ")[1]);
    await sql.unsafe("grant all on graphql_roles to anon; alter table graphql_roles enable row level security");
    await openAndClose(db);
    expect(warned).toEqual([]);
  });

  test("row-level security that may hide rows from the store draws a warning", async () => {
    const warned = warnings();
    const { url, sql } = await migrated();
    await sql.unsafe(`
      create role filtered login password 'sample';
      grant select on all tables in schema public to filtered;
      alter table graphql_live_rules enable row level security`);
    await openAndClose(open(as(url, "filtered")));
    expect(warned).toEqual([expect.stringMatching(/Row-level security applies.*graphql_live_rules/)]);
  });

  test("a revocation commits although the NOTIFY queue is full", async () => {
    const warned = warnings();
    const { url, db, sql } = await migrated();
    const stores = await Promise.all(DRIVERS.map((driver) => instance(url, { listen: false }, { driver })));
    await seed(db, stores[0].roles);
    const rules = await openLiveRules(db, { listen: false });

    const stuck = open(url, { max: 1 }).$client;
    await stuck`listen anything`;
    await stuck`begin`;
    const fill = async (size) => {
      for (;;) await sql`select pg_notify('anything', ${"x".repeat(size)})`;
    };
    for (const size of [7000, 1]) await expect(fill(size)).rejects.toMatchObject({ code: "54000" });

    expect(await stores[0].roles.revoke("viewer", "post:read")).toBe(true);
    expect(await stores[0].roles.revoke("editor", "post:write")).toBe(true);
    expect(await stores[1].roles.unassign("ann", "editor")).toBe(true);
    expect(await rules.set("Query.a", "deny")).toBe(true);
    expect(await sql`select from graphql_role_grants union all select from graphql_role_assignments`).toHaveLength(0);
    expect(warned).toEqual(Array(3).fill(expect.stringContaining("NOTIFY queue is full")));
    await rules.close();
  });

  // Last, since the server stays a standby.
  test("a standby draws a warning, and still answers", async () => {
    const warned = warnings();
    const { url, db } = await migrated();
    await seed(db, (await instance(url, { listen: false })).roles);
    warned.length = 0;
    await server.restartAsStandby();
    await eventually(() => open(url).$client`select`.then(Boolean, String)).toBe(true);
    const { roles } = await instance(url);
    expect(warned).toEqual([expect.stringMatching(/standby.*maxStalenessMs does not hold/)]);
    expect(await grantsOf(roles, "ann")).toEqual(["post:read", "post:write"]);
  });
});
