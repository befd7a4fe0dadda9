import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { boolean, integer, pgTable, text } from "drizzle-orm/pg-core";
import { Kysely, PostgresDialect } from "kysely";
import { DataSource, EntitySchema } from "typeorm";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { generateClient } from "../rows/prisma/client.js";
import { connect } from "../rows/support.js";
import { typeErrors } from "../support/compile.js";
import { isFullRun } from "../support/full-run.js";
import { importSample, samplesIn } from "../support/samples.js";
import { protect, run } from "../support/schemas.js";

const SECTIONS = ["Drizzle", "Prisma", "TypeORM", "Any other data layer"];
const sampleOf = (section) => samplesIn("docs/ownership/rows.md", "ts", section).join("\n");

const MODEL = `model Note {\n id Int @id\n ownerId String?\n isPublic Boolean?\n @@map("notes")\n}`;
const notes = pgTable("notes", { id: integer(), ownerId: text(), isPublic: boolean() });
const Note = new EntitySchema({
  name: "notes",
  columns: { id: { type: Number, primary: true }, ownerId: { type: String }, isPublic: { type: Boolean } },
});

let database, client, dataSource;
beforeAll(async () => {
  database = await connect("pg");
  client = await generateClient(MODEL, database.url);
  dataSource = await new DataSource({ type: "postgres", url: database.url, entities: [Note] }).initialize();
});
afterAll(() => Promise.all([client.close(), dataSource.destroy(), database.close()]));

it.each(SECTIONS)("the sample for %s pages and deletes", async (section) => {
  const { db, execute } = database;
  await execute(
    "drop table if exists notes",
    `create table notes as select id, case id % 3 when 0 then 'ada' when 1 then 'bob' end as "ownerId",
       id = 1 as "isPublic" from generate_series(1, 90) id`,
  );
  const kysely = new Kysely({ dialect: new PostgresDialect({ pool: db.$client }) });
  const given = { db, notes, prisma: client.prisma, dataSource, Note, kysely };
  for (const [name, value] of Object.entries(given)) vi.stubGlobal(name, value);
  onTestFinished(() => void vi.unstubAllGlobals());
  const { page, remove, myNotes } = await importSample(sampleOf(section));
  const sdl = `${samplesIn("docs/ownership/rows.md", "graphql")[0]}
    type Query { page(after: Int = 0): [Note] }
    type Mutation { remove(id: Int): Int }`;
  const schema = protect(sdl, { Query: { page }, Mutation: remove ? { remove } : {} }, { policies: { myNotes } });
  const ask = (source, id?, authorities: string[] = []) =>
    run(schema, source, authorities, { context: { user: id && { id } } });

  const { data } = await ask("{ page { id } rest: page(after: 57) { id } }", "ada");
  expect([data.page.length, data.rest.length]).toEqual([20, 11]);
  expect(await ask("{ page { id } }")).toEqual({ data: { page: [{ id: 1 }] } });
  expect((await ask("{ page(after: 80) { id } }", "ada", ["note:read-all"])).data.page).toHaveLength(10);
  if (remove === undefined) return;
  expect((await ask("mutation { theirs: remove(id: 1) own: remove(id: 3) }", "ada")).errors).toBeUndefined();
  expect((await db.select().from(notes)).flatMap(({ id }) => (id < 5 ? id : []))).toEqual([1, 2, 4]);
});

const GIVEN = `
  import * as pg from "drizzle-orm/pg-core";
  const table = pg.pgTable("notes", { id: pg.integer(), ownerId: pg.text(), isPublic: pg.boolean() });
  declare global {
    type Resolver = import("graphql").GraphQLFieldResolver<unknown, { user?: { id: string } }, { id: number; after: number }>;
    const notes: typeof table, db: import("drizzle-orm/postgres-js").PostgresJsDatabase;
    const prisma: import("./client/client.js").PrismaClient;
    class Note { id: number; ownerId: string | null; isPublic: boolean }
    const dataSource: import("typeorm").DataSource, kysely: import("kysely").Kysely<{ notes: Note }>;
    const call: [context: object, info: import("graphql").GraphQLResolveInfo];
  }`;

const misuse = (entry, table) => `
  import { rowPolicy } from "graphql-granular-permissions/${entry}";
  const mine = rowPolicy(${table}, async ({ can }) => can("all") || [{ id: { in: [1] } }, { ownerId: { isNull: true } }]);
  // @ts-expect-error there is no such column
  rowPolicy(${table}, () => ({ isPublic: true, owner: "ada" }));
  // @ts-expect-error the column holds text
  rowPolicy(${table}, () => ({ ownerId: 1 }));
  // @ts-expect-error the filter is typed too
  await mine.where(...call, { and: { id: "one" } });`;

it.runIf(isFullRun)("the samples compile, and a wrong key or value does not", () => {
  const files = {
    given: GIVEN,
    prisma: `${misuse("prisma", "prisma.note")}
      await prisma.note.update({ where: await mine.where(...call, { and: { id: 1 } }), data: {} });`,
    typeorm: misuse("typeorm", "dataSource.getRepository(Note)"),
    ...Object.fromEntries(SECTIONS.map((section, index) => [`sample-${index}`, sampleOf(section)])),
  };
  const paths = Object.entries(files).map(([name, code]) => {
    writeFileSync(join(client.folder, `${name}.ts`), code);
    return join(client.folder, `${name}.ts`);
  });
  expect(typeErrors(paths)).toEqual([]);
});
