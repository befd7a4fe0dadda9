import { allowedRows, rowPolicy } from "graphql-granular-permissions/prisma";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { readModel } from "../../../src/rows/prisma/read-schema.js";
import { asCaller, connect, idsOf } from "../support.js";
import { generateClient } from "./client.js";

const MODELS = `
  enum State {
    draft
    sent @map("SENT") // lost
  }
  model Folder {
    id Int @id
    notes Note[]
  }
  /// model Note { ownerId Int }
  model Note {
    flag Boolean @default(true)
    id Int @id
    ownerId String? @default("} @db.Citext // @map(\\"x\\")") @map(name: "owner_id")
    email String? @db.Citext
    blind String? @map("the blind")
    padded String? @db.Char(4)
    state State?
    tags String[]
    data Json?
    folderId Int
    folder Folder @relation(fields: [folderId], references: [id])
    @@map("notes")
  }`;

let database, client, prisma;
beforeAll(async () => {
  database = await connect("pg");
  await database.execute(
    `create extension citext`,
    `create collation blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false)`,
    `create type "State" as enum ('draft', 'SENT')`,
    `create table "Folder" as select 1 as id`,
    `create table notes (id int primary key, owner_id text, state "State", "folderId" int default 1, flag bool default true,
       email citext, "the blind" text collate blind, padded char(4), tags text[], data jsonb)`,
    `insert into notes values (1, 'ada', 'SENT'), (2, 'bob', 'draft'), (3, null, null), (4, 'ada', null)`,
  );
  ({ prisma } = client = await generateClient(MODELS, database.url));
});
afterAll(() => Promise.all([client.close(), database.close()]));

function whereOf(condition, and?, model = prisma.note) {
  const policy = rowPolicy(model, () => condition);
  return asCaller((context, info) => policy.where(context, info, { and }), {});
}
const found = async (where) => idsOf(await prisma.note.findMany({ where: await where }));
const byPermission = (authorities) =>
  asCaller((context, info) => allowedRows("Note", context, info), { rules: ["read"], authorities });

test.each([
  ["a condition", () => whereOf({ ownerId: undefined })],
  ["a permission", () => byPermission([])],
])("no row by %s stays no row, however it is nested", async (_, refuse) => {
  const none = await refuse();
  const nestings = [
    none,
    { AND: [none] },
    { AND: [{ OR: [{ AND: none }] }, { id: 1 }] },
    { NOT: { NOT: none } },
    { ...none, id: 1 },
    { ...none, OR: [{ id: 1 }] },
    { ...none, AND: [{ id: 1 }] },
    { folder: { notes: { some: none } } },
  ];
  for (const where of nestings) expect(await prisma.note.deleteMany({ where })).toEqual({ count: 0 });
});

test("a row with a null fails the condition under `every` and NOT too", async () => {
  for (const ownerId of [{ in: ["ada", "bob"] }, "ada"]) {
    const every = { OR: [await whereOf({ ownerId }), { id: 2 }] };
    expect(await prisma.folder.count({ where: { notes: { every } } })).toBe(0);
    expect(await found({ NOT: every })).toEqual([3]);
  }
});

test("every row stays every row among alternatives", async () => {
  expect(await found({ OR: [await whereOf(true), { id: 1 }] })).toEqual([1, 2, 3, 4]);
  expect(await found(byPermission(["read"]))).toEqual([1, 2, 3, 4]);
});

test.each<any>([
  [undefined, [1, 4]],
  [{ ownerId: undefined }, [1, 4]],
  [{ ownerId: "bob" }, []],
  [{ AND: { id: 4 } }, [4]],
  [{ AND: [{ id: { in: [1, 2] } }] }, [1]],
  [{ OR: [] }, []],
])("`and` of %j leaves %j", async (and, ids) => {
  expect(await found(whereOf({ ownerId: "ada" }, and))).toEqual(ids);
});

test("with a unique key in `and`, it is a where of update()", async () => {
  const update = async (id) =>
    prisma.note.update({ where: await whereOf({ ownerId: "ada" }, { id }), data: { flag: true } });
  expect((await update(1)).id).toBe(1);
  await expect(update(2)).rejects.toMatchObject({ code: "P2025" });
});

test("says an enum by its names, and a null of a required field as no row", async () => {
  expect(await found(whereOf({ state: { in: ["sent", "SENT", "lost"] } }))).toEqual([1]);
  expect(await found(whereOf([{ id: { isNull: true } }, { id: 2 }]))).toEqual([2]);
});

test("takes the model of an extended client", async () => {
  expect(await found(whereOf({ ownerId: "bob" }, undefined, prisma.$extends({}).note))).toEqual([2]);
});

test.each<any>([
  [{ email: "a" }, "may compare differently"],
  [{ padded: "a" }, "may compare differently"],
  [{ tags: { isNull: true } }, "holds a list"],
  [{ data: { isNull: true } }, "holds JSON"],
  [{ folder: { isNull: true } }, 'has no column "folder"'],
  [{ blind: "a" }, "Prisma cannot compare Note.blind exactly"],
])("refuses %j", async (condition, message) => {
  const logged = vi.spyOn(console, "error").mockImplementation(() => undefined);
  await expect(whereOf(condition).finally(() => logged.mockRestore())).rejects.toThrow(message);
});

test("takes 32,000 values in one page, and says so of more", async () => {
  const among = (length) => whereOf({ id: { in: Array.from({ length }, (_, index) => length - index) } });
  expect(idsOf(await prisma.note.findMany({ where: await among(32_000), orderBy: { id: "asc" }, take: 2 }))).toEqual([
    1, 2,
  ]);
  await expect(among(32_001)).rejects.toThrow("Prisma takes at most 32000");
});

const standIn = (parent) => ({ $name: "Note", fields: prisma.note.fields, $parent: parent });

test("asks the catalog once, and again after a failure", async () => {
  const $queryRaw = vi.fn(async () => []).mockRejectedValueOnce(new Error("down"));
  const policy = rowPolicy(standIn({ _engineConfig: prisma._engineConfig, $queryRaw }) as any, () => ({
    ownerId: "a",
  }));
  await expect(asCaller(policy.where, {})).rejects.toThrow("down");
  await asCaller(policy.where, {});
  await asCaller(policy.where, {});
  expect($queryRaw).toHaveBeenCalledTimes(2);
});

test("refuses what is no model, a client that hides its schema, another database and a wrong `and`", async () => {
  const policyOn = (model) => () => rowPolicy(model, () => true);
  for (const wrong of [undefined, prisma, "note"]) expect(policyOn(wrong)).toThrow("expected a model first");
  expect(policyOn(standIn({}))).toThrow("does not tell the column types of Note");
  const inlineSchema = prisma._engineConfig.inlineSchema.replace("postgresql", "mysql");
  expect(policyOn(standIn({ _engineConfig: { inlineSchema } }))).toThrow("needs PostgreSQL");
  for (const and of [null, [], Promise.resolve({})]) await expect(whereOf(true, and)).rejects.toThrow('expected "and"');
});

test("reads a schema with any line ends, a block comment and a named datasource", () => {
  const text = `datasource pg {\r\n provider = "postgresql"\r\n}\r\n/* model A {\r\n} */\r\nview A {\r\n größe String @pg.Uuid\r\n b Int ?\r\n @@schema("s")\r\n}`;
  expect(readModel(text, "A")).toMatchObject({
    provider: "postgresql",
    schemaName: "s",
    fields: new Map([
      ["größe", { type: "String", nativeType: "Uuid", isList: false, isOptional: false, columnName: "größe" }],
      ["b", { type: "Int", nativeType: undefined, isList: false, isOptional: true, columnName: "b" }],
    ]),
  });
});
