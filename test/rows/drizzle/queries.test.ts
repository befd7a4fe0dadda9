import * as drizzle from "drizzle-orm";
import { and, eq, getTableName, mapColumnsInSQLToAlias, sql } from "drizzle-orm";
import { alias, bigint, boolean, integer, pgSchema, pgTable, text } from "drizzle-orm/pg-core";
import { allowedRows, rowPolicy } from "graphql-granular-permissions/drizzle";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { driverMatrix } from "../../support/full-run.js";
import { protect, run } from "../../support/schemas.js";
import { connect, DRIVERS, idsOf } from "../support.js";

const folders = pgTable("folders", { id: integer("id"), ownerId: text("owner_id") });
const notes = pgSchema("app").table("notes", {
  id: integer("id"),
  folderId: integer("folder_id"),
  ownerId: text("owner_id"),
  isPublic: boolean("is_public"),
  teamId: bigint("team_id", { mode: "bigint" }),
});
const NOTES = ["bob", "ada", null, "bob", "ada", "bob"].map((ownerId, id) => ({
  id,
  folderId: 1,
  ownerId,
  isPublic: id === 3,
  teamId: 2n ** 53n + BigInt(id),
}));

const myNotes = rowPolicy(notes, ({ context }) => [{ ownerId: context.user }, { isPublic: true }]);
const listed = rowPolicy(notes, ({ context }) => ({ id: { in: context.ids }, ownerId: { in: context.owners } }));

/** Runs `work` as a resolver, and gives what it returned. */
async function inResolver(work, context: any = { user: "ada" }, authorities: any = []) {
  let returned;
  const Query = { go: async (_, __, ...rest) => void (returned = await work(...rest)) };
  const sdl = `type Query { go: Int } type Note @permission(name: "all", orPolicy: "myNotes") { id: Int }`;
  const { errors } = await run(protect(sdl, { Query }, { policies: { myNotes } }), "{ go }", authorities, { context });
  expect(errors).toBeUndefined();
  return returned;
}

const visibleTo = (context?, authorities?, options?) =>
  inResolver((...call: [any, any]) => allowedRows("Note", ...call, options), context, authorities);

describe.each(driverMatrix(DRIVERS))("on %s", (driver) => {
  let database, db;
  beforeAll(async () => {
    ({ db } = database = await connect(driver));
    await database.execute(
      "create schema app",
      "create table app.notes (id integer, folder_id integer, owner_id text, is_public boolean, team_id bigint)",
      "create table folders as select 1 as id, 'ada' as owner_id",
    );
    await db.insert(notes).values(NOTES);
  });
  afterAll(() => database.close());
  const select = (where) => db.select().from(notes).where(where);

  test("a page is full, and its total counts only the caller's rows", async () => {
    const visible = await visibleTo();
    expect(idsOf(await select(visible).orderBy(notes.id).limit(2))).toEqual([1, 3]);
    expect(await db.$count(notes, visible)).toBe(3);
    expect(await db.$count(notes, await visibleTo({}, ["all"]))).toBe(6);
  });

  test("a null owner does not match an anonymous caller", async () => {
    for (const user of [undefined, null]) expect(idsOf(await select(await visibleTo({ user }, null)))).toEqual([3]);
  });

  test("its alternatives stay together inside and()", async () => {
    expect(idsOf(await select(and(eq(notes.id, 1), await visibleTo())))).toEqual([1]);
  });

  test("updates and deletes touch only what the policy allows, also for a holder of the permission", async () => {
    const mine = await inResolver(myNotes.where, { user: "ada" }, ["all"]);
    const work = async (tx) => {
      expect(idsOf(await tx.update(notes).set({ folderId: 2 }).where(mine).returning())).toEqual([1, 3, 4]);
      await tx.delete(notes).where(mine);
      expect(idsOf(await tx.select().from(notes))).toEqual([0, 2, 5]);
      tx.rollback();
    };
    await expect(db.transaction(work)).rejects.toThrow("Rollback");
  });

  test("takes an alias, or its name", async () => {
    const other = alias(notes, "the other");
    for (const table of [other, "the other"]) {
      const visible = await visibleTo(undefined, undefined, { table });
      const joined = db.select({ id: other.id }).from(notes).innerJoin(other, eq(other.folderId, notes.folderId));
      expect(idsOf(await joined.where(and(eq(notes.id, 0), visible)))).toEqual([1, 3, 4]);
    }
  });

  const { defineRelations, relations } = drizzle as any;
  const asWhere = (visible) =>
    defineRelations ? { RAW: (table) => mapColumnsInSQLToAlias(visible, getTableName(table)) } : visible;
  function relational() {
    if (defineRelations) {
      const related = ({ many, folders, notes }) => ({
        folders: { notes: many.notes({ from: folders.id, to: notes.folderId }) },
      });
      return database.open({ relations: defineRelations({ folders, notes }, related) }).query;
    }
    const toNotes = relations(folders, ({ many }) => ({ notes: many(notes) }));
    const toFolder = relations(notes, ({ one }) => ({
      folder: one(folders, { fields: [notes.folderId], references: [folders.id] }),
    }));
    return database.open({ schema: { folders, notes, toNotes, toFolder } }).query;
  }

  test("works in relational queries, nested ones too", async () => {
    const where = asWhere(await visibleTo());
    expect(idsOf(await relational().notes.findMany({ where }))).toEqual([1, 3, 4]);
    expect(idsOf((await relational().folders.findFirst({ with: { notes: { where } } })).notes)).toEqual([1, 3, 4]);
  });

  test("with its table named, tests that table in a subquery of `extras`", async () => {
    for (const table of ["notes", notes]) {
      const count = db.$count(notes, await visibleTo(undefined, undefined, { table })).as("count");
      expect(Number((await relational().folders.findFirst({ extras: { count } })).count)).toBe(3);
    }
  });

  test.skipIf(defineRelations)(
    "without its table named, a subquery fails and does not test the outer table",
    async () => {
      const visible = await inResolver(rowPolicy(notes, () => ({ ownerId: "ada" })).where);
      const count = db.$count(notes, visible).as("count");
      for (const query of [
        relational().folders.findFirst({ extras: { count } }),
        relational().folders.findFirst({ with: { notes: { extras: { count } } } }),
        relational().folders.findFirst({ where: sql`exists (select from ${notes} where ${visible})` }),
      ]) {
        expect(query.toSQL().sql).toContain("needs the option { table }");
        expect(await query.catch((error) => (error.cause ?? error).code)).toBe("42P10");
      }
      // The same SQL still serves where it is about the query's own table.
      const extras = { isMine: sql`${visible}`.as("is_mine") };
      const found = await relational().folders.findFirst({
        with: { notes: { where: visible, limit: 5, extras, with: { folder: true } } },
      });
      expect(found.notes).toMatchObject([1, 4].map((id) => ({ id, isMine: true })));
    },
  );

  test.skipIf(defineRelations)(
    "a moved condition keeps its plan, under `casing` and with a column named data",
    async () => {
      await database.execute("create table cased as select 1 as id, 'ada' as owner_id, 'x' as data");
      const cased = pgTable("cased", { id: integer(), ownerId: text(), data: text() });
      const toSelf = relations(cased, ({ one }) => ({
        self: one(cased, { fields: [cased.id], references: [cased.id] }),
      }));
      const { query } = database.open({ schema: { renamed: cased, toSelf }, casing: "snake_case" });
      const find = (where) => query.renamed.findMany({ where, with: { self: true } });
      for (const condition of [{ ownerId: "ada" }, { data: "x" }]) {
        expect(idsOf(await find(await inResolver(rowPolicy(cased, () => condition).where)))).toEqual([1]);
      }
      const planOf = async (where) => {
        const result = await db.execute(sql`explain ${sql.raw(find(where).toSQL().sql.replace(/\$\d/g, "1"))}`);
        return result.rows ?? [...result];
      };
      const byPolicy = await inResolver(rowPolicy(cased, () => ({ id: 1 })).where);
      expect(await planOf(byPolicy)).toEqual(await planOf(eq(cased.id, 1)));
    },
  );

  test("an `or` in raw SQL does not escape from `and`", async () => {
    const visible = await visibleTo(undefined, undefined, { and: sql`id = 1 or id = 0` });
    expect(idsOf(await select(visible))).toEqual([1]);
  });

  test.each([0, 1])("a bigint that `with` has rounded is an error, and nobody's id: team %i", async (id) => {
    const inTeam = rowPolicy(notes, () => ({ teamId: 2n ** 53n + BigInt(id) }));
    const Query = {
      plain: () => db.select().from(notes),
      nested: async () => (await relational().folders.findFirst({ with: { notes: true } })).notes,
    };
    const sdl = `type Query { plain: [Note], nested: [Note] } type Note @permission(policy: "inTeam") { id: Int }`;
    const causes: string[] = [];
    const onDenied = ({ cause }) => causes.push(cause.message);
    const { data } = await run(
      protect(sdl, { Query }, { policies: { inTeam }, onDenied }),
      "{ nested { id } plain { id } }",
      [],
    );
    expect(data).toEqual({ plain: [{ id }], nested: defineRelations ? [{ id }] : null });
    expect(causes).toEqual(defineRelations ? [] : [expect.stringContaining('do not load it through "with"')]);
  });

  test("binds every value, and takes 100,000 of them in an `in`", async () => {
    const ids = Array.from({ length: 100_000 }, (_, index) => index * 2);
    const owners = [...ids.map((id) => `'); drop table folders; --${id}`), "ada"];
    const query = select(await inResolver(listed.where, { ids, owners }));
    expect(idsOf(await query)).toEqual([4]);
    expect(query.toSQL().params).toHaveLength(2);
    expect(query.toSQL().sql).not.toMatch(/drop|ada|199998/);
    expect(select(await visibleTo()).toSQL().params).toEqual(["ada", true]);
  });
});
