import { pgTable, serial, text } from "drizzle-orm/pg-core";
import { memoryCatalog, syncPermissions } from "graphql-granular-permissions";
import { drizzleCatalog } from "graphql-granular-permissions/drizzle";
import { postgresCatalog } from "graphql-granular-permissions/postgres";
import { beforeAll, beforeEach, describe, expect, it } from "vitest";
import { isFullRun } from "../support/full-run.js";
import { usePglite } from "../support/pglite.js";
import { prunePermissions } from "../../src/catalog/prune-permissions.js";
import { declaring, describing, open, namesIn, nothing, schemaFrom, usePostgres, previewSync } from "./support.js";

const server = usePostgres();
const rights = pgTable("rights", { id: serial("id").primaryKey(), code: text("code").notNull().unique() });
const createRights = "create table rights (id serial primary key, code text not null unique)";
const ownTable = { table: rights, name: rights.code };

const openPglite = usePglite();
let pglite;
beforeAll(async () => {
  pglite = await openPglite();
  await pglite.execute(createRights);
});

const fullStores = {
  memory: async () => memoryCatalog(),
  postgres: async () => drizzleCatalog((await server.migrated()).db),
  pg: async () => drizzleCatalog(open((await server.migrated()).url, { driver: "pg" })),
  "a plain pool": async () => postgresCatalog(open((await server.migrated()).url, { driver: "pg" }).$client),
  async PGlite() {
    await pglite.execute("truncate graphql_permissions cascade");
    return drizzleCatalog(pglite);
  },
};
const namesOnlyStores = {
  async "a user's table on PostgreSQL"() {
    const { db } = await server.empty();
    await db.execute(createRights);
    return drizzleCatalog(db, ownTable);
  },
  async "a user's table on PGlite"() {
    await pglite.execute("truncate rights");
    return drizzleCatalog(pglite, ownTable);
  },
};

let catalog;
const sync = (schema, options?) => syncPermissions(schema, catalog, options);
const stored = () => catalog.transaction((store) => store.read());

describe.each(Object.entries({ ...fullStores, ...namesOnlyStores }))("every catalog: %s", (_, create) => {
  beforeEach(async () => {
    catalog = await create();
  });

  it("adds what is declared, once, and lists it in code unit order", async () => {
    const schema = declaring("b", "a", "B", "b");
    expect(await sync(schema, { stale: "keep" })).toEqual({ ...nothing, added: ["B", "a", "b"] });
    expect(await sync(schema, { stale: "keep" })).toEqual(nothing);
    expect(await catalog.list()).toEqual(["B", "a", "b"].map((name) => ({ name, description: null, retiredAt: null })));
  });

  it("keeps a stale permission, until a later start deletes it", async () => {
    await sync(declaring("a", "b"), { stale: "keep" });
    expect(await sync(declaring("a"), { stale: "keep" })).toEqual(nothing);
    expect((await catalog.list())[1]).toEqual({ name: "b", description: null, retiredAt: null });
    expect(await sync(declaring("a", "c"), { stale: "delete" })).toEqual({ ...nothing, added: ["c"], deleted: ["b"] });
    expect(await namesIn(catalog)).toEqual(["a", "c"]);
  });

  it("stores and deletes names with quotes or in other scripts intact", async () => {
    const names = [
      ...["o'brien", 'say"hi"', "back\\slash", "{a,b}", "NULL", "$1", "%_", "');drop/table;--", "__proto__"],
      ...["給与:閲覧", "رواتب:قراءة", "caf\u00e9", "cafe\u0301", "🔑".repeat(200)],
    ].sort();
    expect((await sync(declaring(...names), { stale: "delete" })).added).toEqual(names);
    expect(await namesIn(catalog)).toEqual(names);
    expect(await sync(declaring(...names), { stale: "delete" })).toEqual(nothing);
    expect((await sync(declaring(), { stale: "delete" })).deleted).toEqual(names);
    expect(await catalog.list()).toEqual([]);
  });

  it("reports a new name to one of twenty concurrent callers", async () => {
    const results = await Promise.all(Array.from({ length: 20 }, () => sync(declaring("a", "b"), { stale: "delete" })));
    expect(results.flatMap(({ added }) => added)).toEqual(["a", "b"]);
  });

  it("keeps nothing of a transaction that fails", async () => {
    await sync(declaring("a"), { stale: "keep" });
    const failing = catalog.transaction(async (store) => {
      await store.remove(["a"]);
      await store.save([{ name: "b", description: null, retiredAt: null, usages: [] }]);
      throw new Error("halfway");
    });
    await expect(failing).rejects.toThrow("halfway");
    expect(await sync(declaring("a"), { stale: "delete" })).toEqual(nothing);
  });

  it("previews a reconciliation without making it", async () => {
    await sync(declaring("a", "b"), { stale: "keep" });
    const before = await stored();
    const preview = await previewSync(declaring("b", "c"), catalog, { stale: "delete" });
    expect(await stored()).toEqual(before);
    expect(preview).toEqual({ ...nothing, added: ["c"], deleted: ["a"] });
    expect(await sync(declaring("b", "c"), { stale: "delete" })).toEqual(preview);
  });
});

describe.each(Object.entries(fullStores))("a catalog with retirement and services: %s", (_, create) => {
  beforeEach(async () => {
    catalog = await create();
  });

  it("retires a permission once, and restores it when a deploy is rolled back", async () => {
    await sync(describing("First"));
    expect(await sync(declaring("b"))).toEqual({ ...nothing, added: ["b"], retired: ["a"] });
    const [retired] = await catalog.list();
    expect(retired).toEqual({ name: "a", description: "First", retiredAt: expect.any(Date) });
    expect(await sync(declaring("b"))).toEqual(nothing);
    expect((await catalog.list())[0]).toEqual(retired);

    const preview = await previewSync(describing("First"), catalog);
    expect(preview).toEqual({ ...nothing, restored: ["a"], retired: ["b"] });
    expect(await sync(describing("First"))).toEqual(preview);
    expect((await catalog.list())[0]).toEqual({ name: "a", description: "First", retiredAt: null });
  });

  it("loses no permission while two versions start at once", async () => {
    const versions = [declaring("both", "old"), declaring("both", "new")];
    const results = await Promise.all(Array.from({ length: 10 }, (_, index) => sync(versions[index % 2])));
    expect(results.flatMap(({ added }) => added).sort()).toEqual(["both", "new", "old"]);
    await sync(versions[1]);
    expect((await catalog.list()).map(({ retiredAt }) => retiredAt !== null)).toEqual([false, false, true]);
  });

  it("lets a later mode act on what an earlier one left", async () => {
    await sync(declaring("a"));
    await sync(declaring(), { stale: "keep" });
    expect(await sync(declaring())).toEqual({ ...nothing, retired: ["a"] });
    expect(await sync(declaring(), { stale: "keep" })).toEqual(nothing);
    expect((await catalog.list())[0].retiredAt).toBeInstanceOf(Date);
    expect(await sync(declaring(), { stale: "delete" })).toEqual({ ...nothing, deleted: ["a"] });
  });

  it.each([
    ["retire", "retired"],
    ["delete", "deleted"],
  ])("with %s, acts only on what no other service declares", async (stale, change) => {
    await sync(declaring("shared", "staff"), { service: "staff", stale });
    expect(await sync(declaring("shared", "pay"), { service: "pay", stale })).toEqual({ ...nothing, added: ["pay"] });
    expect(await sync(declaring(), { service: "staff", stale })).toEqual({ ...nothing, [change]: ["staff"] });
    expect(await sync(declaring("pay"), { service: "pay", stale })).toEqual({ ...nothing, [change]: ["shared"] });
  });

  it("follows a permission's coordinates and description", async () => {
    await sync(describing("Old"));
    await sync(schemaFrom(`type Query { x: Int @permission(name: "a") y: Int @permission(name: "a") }`));
    const usages = [{ service: "default", description: null, coordinates: ["Query.x", "Query.y"] }];
    expect(await stored()).toMatchObject([{ name: "a", description: null, retiredAt: null, usages }]);
  });

  it("takes the description of the first service by name that has one", async () => {
    const after = async (service, schema) => {
      await sync(schema, { service });
      return (await catalog.list())[0].description;
    };
    expect(await after("c", describing("From c"))).toBe("From c");
    expect(await after("b", describing("From b"))).toBe("From b");
    expect(await after("a", declaring("a"))).toBe("From b");
    expect(await after("c", describing("From c"))).toBe("From b");
    expect(await after("b", declaring())).toBe("From c");
  });

  it("stores a description intact", async () => {
    const description = "\uFEFF'\"\\\n🔑";
    await sync(describing(description));
    expect((await catalog.list())[0].description).toBe(description);
  });

  it("prunes only what has been retired for long enough, and nothing in a dry run", async () => {
    const day = 86_400_000;
    await sync(declaring("live", "recent"));
    await sync(declaring("live"));
    const old = { name: "old", description: null, retiredAt: new Date(Date.now() - 2 * day), usages: [] };
    await catalog.transaction((store) => store.save([old]));

    expect(await prunePermissions(catalog, { olderThanMs: day, dryRun: true })).toEqual(["old"]);
    expect(await namesIn(catalog)).toEqual(["live", "old", "recent"]);
    expect(await prunePermissions(catalog, { olderThanMs: day })).toEqual(["old"]);
    expect(await prunePermissions(catalog, { olderThanMs: 0 })).toEqual(["recent"]);
    expect(await namesIn(catalog)).toEqual(["live"]);
  });
});

it.each([
  ["PostgreSQL", async () => (await server.migrated()).db],
  ["PGlite", async () => pglite],
])("on %s, a catalog leaves the limits of the caller's transaction as they were", async (_, connect) => {
  const db = await connect();
  await db.transaction(async (tx) => {
    await tx.execute("set local statement_timeout = '10min'");
    await tx.execute("set local lock_timeout = '7min'");
    const limits = async () => {
      const result = await tx.execute("select name, setting from pg_settings where name like '%timeout' order by 1");
      return [...(result.rows ?? result)];
    };
    const before = await limits();
    catalog = drizzleCatalog(tx);
    expect((await sync(declaring("inside"))).added).toEqual(["inside"]);
    expect(await limits()).toEqual(before);
    await expect(catalog.transaction(() => Promise.reject(new Error("halfway")))).rejects.toThrow("halfway");
    expect(await limits()).toEqual(before);
  });
});

it.runIf(isFullRun).each([
  ["the shipped tables", fullStores.postgres],
  ["a user's table", namesOnlyStores["a user's table on PostgreSQL"]],
])("reconciles more permissions than a statement can have parameters, in %s", async (_, create) => {
  catalog = await create();
  const names = Array.from({ length: 66_000 }, (_, index) => `p:${index}`).sort();
  const schema = schemaFrom(`type Query { f: Int @permission(anyOf: ${JSON.stringify(names)}) }`);
  expect((await sync(schema, { stale: "delete" })).added).toEqual(names);
  expect(await sync(schema, { stale: "delete" })).toEqual(nothing);
  if (!catalog.namesOnly) expect((await sync(declaring())).retired).toEqual(names);
  expect((await sync(declaring(), { stale: "delete" })).deleted).toEqual(names);
  expect(await catalog.list()).toEqual([]);
});
