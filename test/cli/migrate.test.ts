import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { useEverything } from "../postgres/support.js";
import { usePostgres } from "../roles/support.js";
import { migrationsFolder } from "../support/migrations.js";
import { cli } from "./support.js";

const server = usePostgres();
const STEPS = readdirSync(migrationsFolder)
  .filter((file) => file.endsWith(".sql"))
  .map((file) => file.replace(".sql", ""))
  .sort();

const migrate = (url, ...args) => cli(["migrate", ...args], { DATABASE_URL: url });
const applied = async (url, ...args) => JSON.parse((await migrate(url, "--json", ...args)).out).applied;
const refusal = (text) => ({ status: 2, out: "", err: expect.stringContaining(text) });

/** Runs a migration's file as it is, which is what drizzle-kit does. */
const runShipped = (sql, step) => sql.unsafe(readFileSync(`${migrationsFolder}/${step}.sql`, "utf8"));

/** Every relation, column, constraint and index outside the system's schemas. */
async function structure(sql) {
  const rows = await sql`
    with own as (
      select c.oid as id, c.oid::regclass::text as name, relkind from pg_class c
      join pg_namespace s on s.oid = relnamespace where nspname !~ '^(pg_|information_schema)')
    select concat_ws(' ', name, relkind, pg_get_indexdef(id)) as line from own
    union all select concat_ws(' ', name, attnum, attname, atttypid::regtype, attnotnull, attidentity, pg_get_expr(adbin, adrelid))
      from own join pg_attribute on attrelid = id left join pg_attrdef on adrelid = id and adnum = attnum
    union all select concat_ws(' ', name, conname, pg_get_constraintdef(c.oid)) from own join pg_constraint c on conrelid = id
    order by 1`;
  return rows.map(({ line }) => line);
}
const shippedStructure = async () => structure((await server.migrated()).sql);

describe("gives the tables that drizzle-kit does", () => {
  const startingPoints = [...STEPS.map((_, count) => STEPS.slice(0, count)), [STEPS[0], STEPS[2]]];
  test.each(startingPoints.map((steps) => [steps]))("after %j, and a second run does nothing", async (done) => {
    const { url, sql } = await server.empty();
    for (const step of done) await runShipped(sql, step);
    if (done.length > 0) await sql`insert into graphql_permissions (name) values ('kept')`;

    expect(await applied(url)).toEqual(STEPS.filter((step) => !done.includes(step)));
    expect(await migrate(url)).toEqual({ status: 0, out: 'The tables in "public" are already up to date.\n', err: "" });
    expect(await structure(sql)).toEqual(await shippedStructure());
    expect(await sql`select from graphql_permissions`).toHaveLength(Math.min(done.length, 1));
  });

  const schema = `My "auth'.$&`;
  test.each([
    ["applied", (url) => migrate(url, "--db-schema", schema)],
    ["printed", async (_, sql) => sql.unsafe((await migrate(undefined, "--print", "--db-schema", schema)).out)],
  ])("in another schema, %s", async (_, run) => {
    const { url, sql, db } = await server.empty();
    await run(url, sql);
    await useEverything(db, { schema });
    await sql.unsafe(`drop schema public; alter schema "My ""auth'.$&" rename to public`);
    expect(await structure(sql)).toEqual(await shippedStructure());
  });

  test("in the first schema of the search path, if none is named", async () => {
    const { url, sql } = await server.empty();
    await sql`create schema app`;
    expect((await migrate(`${url}?search_path=app,public`)).out).toContain('The tables in "app" are now up to date.');
    await sql.unsafe("drop schema public; alter schema app rename to public");
    expect(await structure(sql)).toEqual(await shippedStructure());
  });
});

test("of several runs at once, one applies the steps and all succeed", async () => {
  const { url } = await server.empty();
  const runs = await Promise.all([1, 2, 3, 4].map(() => applied(url, "--db-schema", "auth")));
  expect(runs.flat()).toEqual(STEPS);
});

test("needs no right to create schemas if the schema is there", async () => {
  const { url, sql } = await server.empty();
  await sql.unsafe("create role migrator login password 'sample'; create schema auth authorization migrator");
  const limited = Object.assign(new URL(url), { username: "migrator", password: "sample" }).href;
  expect(await migrate(limited, "--db-schema", "other")).toEqual(refusal("permission denied for database"));
  expect(await applied(limited, "--db-schema", "auth")).toEqual(STEPS);
});

test.each([
  ["a later step fails", "create table graphql_role_history_role_idx ()", '"graphql_role_history_role_idx" already'],
  ["a table of that name is another's", "create table graphql_roles (name text)", 'has no column "description"'],
  [
    "a step is there in part",
    "create table graphql_role_state (id int, roles_revision text)",
    "Only some tables of 0001_roles exist",
  ],
  [
    "the tables are in a schema that was not named",
    "create schema auth; create table auth.graphql_roles ()",
    'in "auth". Name the schema',
  ],
])("changes nothing, and names the cause, if %s", async (_, before, cause) => {
  const { url, sql } = await server.empty();
  await sql.unsafe(before);
  const unchanged = await structure(sql);
  expect(await migrate(url)).toEqual(refusal(cause));
  expect(await structure(sql)).toEqual(unchanged);
});

test("never quotes the password", async () => {
  const url = new URL((await server.empty()).url);
  url.pathname = url.password;
  expect(await migrate(url.href)).toEqual(refusal('"***" does not exist'));
});

test("Prisma's URL works, and its ?schema= is never followed or passed over in silence", async () => {
  const { url: plain, sql } = await server.empty();
  const url = `${plain}?schema=public&connection_limit=5&application_name=kept`;
  expect(await migrate(url)).toEqual(refusal("Pass --db-schema"));
  expect(await structure(sql)).toEqual([]);
  expect(await applied(url, "--db-schema", "public")).toEqual(STEPS);

  const prune = (args) => cli(`prune --older-than 1d ${args}`, { DATABASE_URL: url });
  expect(await prune("")).toMatchObject({ status: 0, err: expect.stringContaining("Only Prisma reads") });
  expect(await prune("--db-schema public")).toMatchObject({ status: 0, err: "" });
});
