import { readFileSync } from "node:fs";
import { readMigrationFiles } from "drizzle-orm/migrator";
import { drizzle } from "drizzle-orm/postgres-js";
import { migrate } from "drizzle-orm/postgres-js/migrator";
import { protectSchema, syncPermissions } from "graphql-granular-permissions";
import { drizzleCatalog, openLiveRules, openRoles } from "graphql-granular-permissions/drizzle";
import postgres from "postgres";
import { describe, expect, it, onTestFinished } from "vitest";
import { createDatabase } from "../support/postgres.js";
import { build } from "../support/schemas.js";
import { RELEASES } from "./release.js";
import { answersOf, liveAnswersOf, SERVICES } from "./questions.js";

const migrations = { migrationsFolder: "schema/migrations" };

describe.each(RELEASES)("the rows that the release %s wrote", (commit) => {
  const { tables, answers, liveAnswers } = JSON.parse(readFileSync(`test/compatibility/rows/${commit}.json`, "utf8"));
  const journal = tables["drizzle.__drizzle_migrations"];
  const releasedMigrations = readMigrationFiles(migrations).slice(0, journal.length);

  async function restore() {
    const sql = postgres(await createDatabase(), { onnotice: () => undefined });
    onTestFinished(() => sql.end());
    await sql`create schema drizzle`;
    await sql`create table drizzle.__drizzle_migrations (id serial primary key, hash text not null, created_at bigint)`;
    for (const statement of releasedMigrations.flatMap((each) => each.sql)) await sql.unsafe(statement);
    for (const [table, rows] of Object.entries(tables)) {
      const source = `json_populate_recordset(null::${table}, $1::text::json)`;
      await sql.unsafe(`insert into ${table} overriding system value select * from ${source}`, [JSON.stringify(rows)]);
    }
    for (const table of Object.keys(tables).filter((name) => /_(migrations|history)$/.test(name))) {
      await sql.unsafe(`select setval(pg_get_serial_sequence('${table}', 'id'), max(id)) from ${table}`);
    }
    return drizzle({ client: sql });
  }

  async function openStores(db) {
    const roles = await openRoles(db, { timeoutMs: 60_000 });
    onTestFinished(() => roles.close());
    return { roles, catalog: drizzleCatalog(db) };
  }

  it("come from migrations that are unchanged", () => {
    expect(releasedMigrations.map(({ hash, folderMillis }) => ({ hash, created_at: folderMillis }))).toEqual(
      journal.map(({ hash, created_at }) => ({ hash, created_at })),
    );
  });

  it.each(["as they are", "after the newer migrations"])("give that release's answers %s", async (when) => {
    const db = await restore();
    if (when !== "as they are") await migrate(db, migrations);
    const { roles, catalog } = await openStores(db);
    expect(await answersOf(roles, catalog)).toMatchObject(answers);
    if (liveAnswers === undefined) return;
    const store = await openLiveRules(db, { timeoutMs: 60_000 });
    onTestFinished(() => store.close());
    expect(await liveAnswersOf({ protectSchema }, store, build(SERVICES.staff))).toMatchObject(liveAnswers);
  });

  it("keep that release's answers beside ends and tenants' roles, which need the newer migrations", async () => {
    const db = await restore();
    const { roles, catalog } = await openStores(db);
    const until = new Date("2999-01-01");
    await expect(roles.assign("ann", "editor", { until })).rejects.toThrow("drizzle-kit migrate");
    await migrate(db, migrations);
    await roles.assign("newcomer", "viewer", { until });
    for (const name of ["owner", "editor", "viewer"]) await roles.ofTenant("acme").create(name, { grants: ["x:*"] });
    await roles.ofTenant("acme").assign("newcomer", "owner");
    const held = await roles.authoritiesOf("newcomer", { tenant: "acme" });
    expect([...held].sort()).toEqual(["invoice:read", "post:read", "x:*"]);
    expect(await answersOf(roles, catalog)).toMatchObject({ callers: answers.callers, roles: answers.roles });
  });

  it("need no change for the same schemas, and take new changes", async () => {
    const { roles, catalog } = await openStores(await restore());
    for (const [service, sdl] of Object.entries(SERVICES)) {
      expect(Object.values(await syncPermissions(build(sdl), catalog, { service })).flat()).toEqual([]);
    }
    expect(await answersOf(roles, catalog)).toMatchObject(answers);

    for (const { name } of answers.roles) await roles.assign("newcomer", name);
    for (const { name, grants } of answers.roles) for (const grant of grants) await roles.revoke(name, grant);
    expect([...(await roles.authoritiesOf("newcomer"))]).toEqual([]);
    for (const { name } of answers.roles) expect(await roles.remove(name)).toBe(true);
    expect((await answersOf(roles, catalog)).history.slice(-answers.history.length)).toMatchObject(answers.history);
  });
});
