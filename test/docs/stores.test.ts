import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { graphql } from "graphql";
import { expect, it, onTestFinished, vi } from "vitest";
import { declaring } from "../catalog/support.js";
import { cli } from "../cli/support.js";
import { useEverything } from "../postgres/support.js";
import { fillCatalog, usePostgres } from "../roles/support.js";
import { typeErrors, writeScratch } from "../support/compile.js";
import { isFullRun } from "../support/full-run.js";
import { importSample, samplesIn } from "../support/samples.js";

const server = usePostgres();

it.runIf(isFullRun)("the samples of the pages on the catalog, roles and databases compile", () => {
  const samples = ["roles", "database"].flatMap((name) => samplesIn(`docs/roles/${name}.md`, "ts"));
  const files = Object.fromEntries(samples.map((code, index) => [`sample-${index}.ts`, code]));
  const given = `
    declare const schema: import("graphql").GraphQLSchema;
    declare const catalog: import("graphql-granular-permissions").Catalog;
    declare const server: import("@apollo/server").ApolloServer;
    declare const roles: import("graphql-granular-permissions/drizzle").RoleStore;
    declare const db: ReturnType<typeof import("drizzle-orm/postgres-js").drizzle>;`;
  expect(samples.length).toBeGreaterThan(4);
  expect(typeErrors(writeScratch({ ...files, "given.d.ts": given }))).toEqual([]);
});

it("the role store's first sample lets its editor in, in their tenant", async () => {
  const { db } = await server.migrated();
  await fillCatalog(db);
  vi.stubGlobal("db", db).stubGlobal("schema", declaring("post:read"));
  onTestFinished(() => void vi.unstubAllGlobals());
  const { roles, served, why } = await importSample(samplesIn("docs/roles/roles.md", "ts", "The role store")[0]);
  expect(why).toEqual({ held: true, chain: ["editor", "viewer"], grant: "post:read", tenant: "acme" });
  const errorsIn = async (tenant) =>
    (await graphql({ schema: served, source: "{ f0 }", contextValue: { user: { id: "user-1", tenant } } })).errors;
  expect([await errorsIn("acme"), await errorsIn("globex")]).toEqual([undefined, [expect.any(Error)]]);
  await roles.close();
});

it("the stores open as the page on databases says, after its migrate command", async () => {
  const { url, sql } = await server.empty();
  const [command, code] = ["sh", "ts"].map((kind) => samplesIn("docs/roles/database.md", kind, "Without Drizzle")[0]);
  await cli(command.trim().replace("npx graphql-permissions", ""), { DATABASE_URL: url });
  vi.stubEnv("DATABASE_URL", url);
  onTestFinished(() => void vi.unstubAllEnvs());
  const { pool, catalog, roles, liveRules } = await importSample(code);
  expect([await catalog.list(), await liveRules.list(), await roles.create("reader")]).toEqual([[], [], true]);
  expect(await sql`select name from auth.graphql_roles`).toEqual([{ name: "reader" }]);
  await Promise.all([roles.close(), liveRules.close()]);
  await pool.end();
});

it("drizzle-kit push makes the tables of another schema, and the stores work in them", async () => {
  const { url, db, sql } = await server.empty();
  const [tables] = writeScratch({
    "tables.ts": samplesIn("docs/roles/database.md", "ts", "Another PostgreSQL schema")[0],
  });
  const settings = { dialect: "postgresql", schema: tables, schemaFilter: ["auth"], dbCredentials: { url } };
  const [config] = writeScratch({ "drizzle.config.json": JSON.stringify(settings) });
  const args = ["node_modules/drizzle-kit/bin.cjs", "push", `--config=${config}`];
  // drizzle-kit can fail with status 0.
  const { stdout, stderr } = await promisify(execFile)(process.execPath, args);
  expect(stdout + stderr).toContain("Changes applied");
  expect([
    ...(await sql`select schemaname, count(*)::int from pg_tables where tablename ~ '^graphql_' group by 1`),
  ]).toEqual([{ schemaname: "auth", count: 15 }]);
  await useEverything(db, { schema: "auth" });
});
