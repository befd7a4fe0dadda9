import * as drizzle from "drizzle-orm";
import { boolean, getTableConfig, integer, pgTable, text } from "drizzle-orm/pg-core";
import { allowedRows, rowPolicy } from "graphql-granular-permissions/drizzle";
import { afterAll, beforeAll, describe } from "vitest";
import { connect } from "../../rows/support.js";
import { ormSuite, TABLES } from "./orm-suite.js";

const { defineRelations, getTableName, mapColumnsInSQLToAlias } = drizzle as any;
const PLUGIN = "@pothos/plugin-drizzle";

const Folder = pgTable("folders", { id: integer().primaryKey(), name: text(), ownerId: text() });
const Note = pgTable("notes", {
  id: integer().primaryKey(),
  folderId: integer(),
  ownerId: text(),
  published: boolean(),
  body: text(),
});

// The plugin needs Drizzle 1.0. `npm run check:peers -- pothos-drizzle` installs both.
describe.runIf(defineRelations)("with Pothos's Drizzle plugin", () => {
  let database, db, relations;
  beforeAll(async () => {
    await import(PLUGIN);
    database = await connect("pg");
    await database.execute(...TABLES);
    relations = defineRelations({ Folder, Note }, (r) => ({
      Folder: { notes: r.many.Note({ from: r.Folder.id, to: r.Note.folderId }) },
      Note: { folder: r.one.Folder({ from: r.Note.folderId, to: r.Folder.id }) },
    }));
    db = database.open({ relations });
  });
  afterAll(() => database.close());

  ormSuite({
    plugin: "drizzle",
    options: () => ({ drizzle: { client: db, getTableConfig, relations } }),
    define: (builder, kind, model, options) =>
      builder[`drizzle${kind}`](model, {
        select: { columns: { id: true } },
        ...(!options.variant && { name: model }),
        ...options,
      }),
    list: (t, model, options) =>
      t.drizzleField({ ...options, resolve: (query) => db.query[model].findMany(query({ orderBy: { id: "asc" } })) }),
    async withConnection(builder) {
      const query = async (_, context) => {
        const where = await allowedRows("Note", context, schema);
        return { where: { RAW: (table) => mapColumnsInSQLToAlias(where, getTableName(table)) } };
      };
      builder.drizzleObjectField("Folder", "notes", (t) => t.relatedConnection("notes", { totalCount: true, query }));
      const schema = builder.toSchema();
      return schema;
    },
    otherSelections: [{ columns: { published: false } }, { columns: { published: false, body: false } }],
    idsOfNotes: { with: { notes: { columns: { id: true }, orderBy: { id: "asc" } } } },
    ownNotes: () => rowPolicy(Note, ({ context }) => ({ ownerId: context.user })),
  });
});
