import { syncPermissions } from "graphql-granular-permissions";
import { openLiveRules, openRoles, postgresCatalog } from "graphql-granular-permissions/postgres";
import pg from "pg";
import { describe, expect, test } from "vitest";
import { isFullRun } from "../support/full-run.js";
import { declaring } from "../catalog/support.js";
import { DRIVERS, grantsOf, open, storeOn, usePostgres } from "../roles/support.js";
import { usePglite } from "../support/pglite.js";
import { uses, warnings } from "./support.js";

const server = usePostgres();
const openPglite = usePglite();

test.each(isFullRun ? [...DRIVERS, "pglite"] : DRIVERS)(
  "every store works on a client with no Drizzle around it: %s",
  async (driver) => {
    const { $client: client } =
      driver === "pglite" ? await openPglite() : open((await server.migrated()).url, { driver });
    await syncPermissions(declaring("a", "b"), postgresCatalog(client));
    for (const use of [...Object.values(uses.roles), ...Object.values(uses.rules)]) await use(client);
  },
);

describe.each(DRIVERS)("postgresCatalog over %s", (driver) => {
  test("works in another schema, and keeps a stale permission that the user's table refers to", async () => {
    const { url, sql } = await server.migrated();
    await sql.unsafe(`alter schema public rename to "a'b\\$1"; create schema public`);
    const { $client: client } = open(url, { driver });
    await expect(postgresCatalog(client).list()).rejects.toThrow("It exists in the schema");

    const catalog = postgresCatalog(client, { schema: "a'b\\$1" });
    await syncPermissions(declaring("granted", "unused"), catalog);
    await sql.unsafe(`
      create table grants (permission text references "a'b\\$1".graphql_permissions on delete cascade);
      insert into grants values ('granted')`);
    const result = await syncPermissions(declaring(), catalog, { stale: "delete" });
    expect(result).toMatchObject({ retired: ["granted"], deleted: ["unused"] });
  });

  test("never quotes the password", async () => {
    const url = new URL((await server.empty()).url);
    url.pathname = url.password;
    await expect(postgresCatalog(open(url.href, { driver }).$client).list()).rejects.toThrow('"***" does not exist');
  });
});

test("missing tables are answered with the command that makes them", async () => {
  const { sql } = await server.empty();
  await expect(postgresCatalog(sql).list()).rejects.toThrow("npx graphql-permissions migrate");
  for (const openStore of [openRoles, openLiveRules]) {
    await expect(openStore(sql, { schema: "auth" })).rejects.toThrow("graphql-permissions migrate --db-schema auth");
  }
});

test("a wrong client or option is refused, with what works", async () => {
  for (const client of [new pg.Client(), "postgres://user:secret@host/db", { query() {} }, undefined] as any[]) {
    expect(() => postgresCatalog(client)).toThrow(/^postgresCatalog: expected a Pool of "pg"(?!.*secret)/);
    await expect(openRoles(client)).rejects.toThrow(/must be a Pool of "pg"(?!.*secret)/);
  }
  expect(() => postgresCatalog(new pg.Pool(), { schema: "" })).toThrow('expected "schema" to be the name');
  expect(() => postgresCatalog(new pg.Pool(), { shema: "a" } as any)).toThrow('Did you mean "schema"?');
});

test("a ?schema= in the pool's URL draws a warning if the store uses another, and was not told to", async () => {
  const warned = warnings();
  const { url } = await server.migrated();
  const poolWith = (schema) => open(`${url}?schema=${schema}`, { driver: "pg" }).$client;
  await storeOn(poolWith("public"), { listen: false });
  await storeOn(poolWith("app"), { listen: false, schema: "public" });
  expect(warned).toEqual([]);
  await storeOn(poolWith("app"), { listen: false });
  expect(warned).toEqual([expect.stringContaining('openRoles uses the tables in "public". Only Prisma reads')]);
});

test("a subject, tenant or actor that is a number or a bigint is the same as its digits", async () => {
  const { sql } = await server.migrated();
  const roles = await storeOn(sql, { listen: false });
  await roles.create("all", { grants: ["*"] });
  await roles.assign(7, "all", { tenant: 2n ** 64n, actor: 0 });
  const tenant = "18446744073709551616";
  expect((await roles.listHistory({ subject: 7n })).items).toMatchObject([{ subject: "7", tenant, actor: "0" }]);

  const held = () => Promise.all([7, 7n, "7"].map((subject) => grantsOf(roles, subject, { tenant })));
  expect(await held()).toEqual([["*"], ["*"], ["*"]]);
  await roles.unassign("7", "all", { tenant });
  expect(await held()).toEqual([[], [], []]);
  for (const subject of [1.5, NaN, 2 ** 53]) {
    await expect(roles.assign(subject, "all")).rejects.toMatchObject({ code: "INVALID_INPUT" });
  }

  const rules = await openLiveRules(sql, { listen: false });
  await rules.set("Query.a", "deny", { actor: 7 });
  expect(await rules.list()).toMatchObject([{ actor: "7" }]);
  await rules.close();
});
