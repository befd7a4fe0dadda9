import { allowedRows, rowPolicy } from "graphql-granular-permissions/typeorm";
import { And, Brackets, DataSource, EntitySchema, In, Not, Or, Raw, Repository } from "typeorm";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { asCaller, connect, idsOf } from "../support.js";

const id = { type: Number, primary: true };
const entities = [
  new EntitySchema<any>({
    name: "users",
    columns: { id: { ...id, type: String } },
    relations: { notes: { type: "one-to-many", target: "notes", inverseSide: "owner" } },
  }),
  new EntitySchema<any>({
    name: "notes",
    columns: {
      id,
      ownerId: { type: String, name: "owner_id", nullable: true },
      text: { type: String, name: "body", nullable: true },
      level: { type: "enum", enum: [0, 1], nullable: true },
      secret: { type: String, nullable: true, transformer: { from: (value) => value, to: (value) => value } },
      tags: { type: String, array: true, nullable: true },
    },
    relations: { owner: { type: "many-to-one", target: "users", joinColumn: { name: "owner_id" } } },
  }),
];

let database, source, notes;
beforeAll(async () => {
  database = await connect("pg");
  source = await new DataSource({ type: "postgres", url: database.url, entities, synchronize: true }).initialize();
  notes = source.getRepository("notes");
  await database.execute(
    "insert into users values ('ada'), ('bob')",
    "insert into notes (id, owner_id, level) values (1, 'ada', '0'), (2, 'bob', '1'), (3, null, null), (4, 'ada', '1')",
  );
});
afterAll(() => Promise.all([source.destroy(), database.close()]));

function whereOf(condition, and?, repository = notes) {
  const policy = rowPolicy(repository, () => condition);
  return asCaller((context, info) => policy.where(context, info, { and }), {});
}
const byPermission = (authorities) =>
  asCaller((context, info) => allowedRows("Note", context, info), { rules: ["read"], authorities });

/** TypeORM builds the SQL of `find` and that of writes with different code. Both must give these rows. */
async function expectRows(pending, ids) {
  const where = await pending;
  expect(idsOf(await notes.find({ where }))).toEqual(ids);
  expect((await notes.update(where, { text: "" })).affected).toBe(ids.length);
}

test.each([
  ["a condition", () => whereOf({ ownerId: undefined })],
  ["a permission", () => byPermission([])],
])("no row by %s stays no row, however it is nested", async (_, refuse) => {
  const none = await refuse();
  await expectRows(none, []);
  await expectRows([...none, { id: 1 }], [1]);
  expect(await source.getRepository("users").countBy({ notes: none })).toBe(0);
  expect(
    await notes
      .createQueryBuilder()
      .where(new Brackets((inner) => inner.where(none)))
      .getCount(),
  ).toBe(0);
  await expect(async () => notes.delete({ ...none, id: 1 })).rejects.toThrow('Property "0" was not found');
});

test("a condition's no row outlasts a key that is set by hand", async () => {
  await expectRows(
    (await whereOf(false)).map((where) => ({ ...where, id: 1 })),
    [],
  );
});

test("every row can be written, and stays every row among alternatives", async () => {
  await expectRows([...(await whereOf(true)), { id: 1 }], [1, 2, 3, 4]);
  await expectRows(whereOf(true), [1, 2, 3, 4]);
  expect(await notes.countBy(await byPermission(["read"]))).toBe(4);
});

test.each<any>([
  ["undefined", undefined, [1, 4]],
  ["an undefined owner", { ownerId: undefined }, [1, 4]],
  ["another owner", { ownerId: "bob" }, []],
  ["an operator on the owner", { ownerId: Not(In(["bob"])) }, [1, 4]],
  ["Or() on the owner", { ownerId: Or(In(["bob"]), In(["ada"])) }, [1, 4]],
  ["another owner, as a relation", { owner: { id: "bob" } }, []],
  ["the owner, as a relation", { owner: { id: "ada" }, id: 4 }, [4]],
  ["no alternative", [], []],
  ["raw SQL with an OR", { id: Raw((path) => `${path} = 2 OR ${path} = 4`) }, [4]],
  ["that inside And()", { id: And(Raw((path) => `${path} = 2 OR ${path} = 4`)) }, [4]],
  ["raw SQL with an OR on the owner", { ownerId: Raw("'bob' OR 1=0") }, []],
])("`and` of %s", (_, and, ids) => expectRows(whereOf({ ownerId: "ada" }, and), ids));

test("two conditions in one query keep their own values, whatever the user's parameters are named", async () => {
  const [ada, bob] = [await whereOf({ ownerId: "ada" }), await whereOf({ ownerId: "bob" })];
  const query = notes.createQueryBuilder("the note").where(ada).orWhere(bob).setParameters({ text: 1 });
  expect(idsOf(await query.getMany())).toEqual([1, 2, 4]);
});

test("compares an enum of numbers, and takes 100,000 values", async () => {
  await expectRows(whereOf({ level: { in: [0, 7] } }), [1]);
  await expectRows(whereOf({ id: { in: Array.from({ length: 100_000 }, (_, index) => index * 2) } }), [2, 4]);
});

test("takes a repository whose data source is initialized later", async () => {
  const later = new DataSource({ type: "postgres", url: database.url, entities });
  const policy = rowPolicy(later.getRepository("notes"), () => ({ id: 2 }));
  await later.initialize();
  onTestFinished(() => later.destroy());
  await expectRows(asCaller(policy.where, {}), [2]);
});

test("refuses what it cannot compare, another database and wrong arguments", async () => {
  const logged = vi.spyOn(console, "error").mockImplementation(() => undefined);
  onTestFinished(() => logged.mockRestore());
  await expect(whereOf({ secret: "a" })).rejects.toThrow("may compare differently");
  await expect(whereOf({ secret: { isNull: true } })).rejects.toThrow("a transformer");
  await expect(whereOf({ tags: "a" })).rejects.toThrow("may compare differently");
  await expect(whereOf({ owner: "ada" })).rejects.toThrow('has no column "owner"');
  const metadata = { name: "notes", connection: { options: { type: "mysql" } } };
  await expect(whereOf(true, undefined, Object.create(notes, { metadata: { value: metadata } }))).rejects.toThrow(
    "needs PostgreSQL",
  );

  for (const wrong of [undefined, source, entities[1]])
    expect(() => rowPolicy(wrong, () => true)).toThrow("expected a repository");
  for (const and of [null, "id = 1", new Brackets(() => undefined)])
    await expect(whereOf(true, and)).rejects.toThrow('expected "and"');
  await expect(whereOf({ ownerId: "ada" }, { ownerId: null })).rejects.toThrow("Write IsNull()");
});

test("refuses a TypeORM that would take the alternatives for ids", () => {
  const kept = Object.getOwnPropertyDescriptor(Repository.prototype, "deleteAll")!;
  onTestFinished(() => void Object.defineProperty(Repository.prototype, "deleteAll", kept));
  delete (Repository.prototype as any).deleteAll;
  expect(() => rowPolicy(notes, () => true)).toThrow("needs TypeORM 0.3.24 or later");
});
