// What Pothos's Prisma and Drizzle plugins must both do, on the same tables.
import SchemaBuilder, { BasePlugin } from "@pothos/core";
import RelayPlugin from "@pothos/plugin-relay";
import { protectSchema } from "graphql-granular-permissions";
import PermissionsPlugin from "graphql-granular-permissions/pothos";
import { describe, expect, it, vi } from "vitest";
import { problemsOf, run } from "../../support/schemas.js";

export const TABLES = [
  `create table folders (id int primary key, name text, "ownerId" text)`,
  `create table notes (id int primary key, "folderId" int, "ownerId" text, published bool, body text)`,
  `insert into folders values (1, 'home', 'ada')`,
  `insert into notes select id, 1, case id % 3 when 0 then 'ada' else 'bob' end, id <= 2, 'text' from generate_series(1, 30) id`,
];

interface Orm {
  plugin: string;
  /** The builder's options. */
  options(): object;
  /** A type or an interface that selects its id and nothing else. */
  define(builder, kind: "Object" | "Interface", model: "Folder" | "Note", options): unknown;
  /** A field that lists all the rows of a model. */
  list(t, model: "Folder" | "Note", options): unknown;
  /** Adds Folder.notes, a connection of the caller's notes. Gives the schema. */
  withConnection(builder): Promise<unknown>;
  ownNotes(): object;
  /** A `select` on Folder for the ids of its notes. */
  idsOfNotes: object;
  /** Further forms of `select` for Note, which leave `published` out. */
  otherSelections?: object[];
}

export function ormSuite(orm: Orm) {
  function builderWith(policy, at: Record<string, object>, plugins = [PermissionsPlugin, orm.plugin]) {
    const permissions = { policies: { policy }, onDenied: () => undefined };
    const builder = new (SchemaBuilder as any)({ plugins: [RelayPlugin, ...plugins], permissions, ...orm.options() });
    const ruleAt = (place) => (place in at ? { permission: { policy: "policy" }, ...at[place] } : {});
    const Folder = orm.define(builder, "Object", "Folder", {
      ...at.Folder,
      fields: (t) => ({ name: t.exposeString("name"), all: t.relation("notes", ruleAt("Folder.all")) }),
    });
    const Item = orm.define(builder, "Interface", "Note", {
      variant: "Item",
      resolveType: () => "Note",
      fields: (t) => ({ id: t.exposeInt("id") }),
    });
    const Note = orm.define(builder, "Object", "Note", {
      ...ruleAt("Note"),
      interfaces: [Item],
      fields: (t) => ({
        published: t.exposeBoolean("published"),
        body: t.exposeString("body", ruleAt("Note.body")),
        folder: t.relation("folder"),
      }),
    });
    builder.queryType({
      fields: (t) => ({
        folders: orm.list(t, "Folder", { type: [Folder] }),
        notes: orm.list(t, "Note", { type: [Note], ...ruleAt("Query.notes") }),
        items: orm.list(t, "Note", { type: [Item] }),
      }),
    });
    return builder;
  }
  const ask = (schema, source) => run(schema, source, [], { context: { user: "ada" } });
  const schemaWith = (policy, place) => builderWith(policy, { [place]: {} }).toSchema();
  const published = [{ id: 1 }, { id: 2 }];
  // It lets every note through if the column is not loaded.
  const isLive = (note) => note.published !== false;

  it.each([[undefined], [["published"]]])("the selection never changes the answer, with needs: %j", async (needs) => {
    const declared = needs && { needs };
    const byObject = schemaWith({ object: ({ object }) => isLive(object), ...declared }, "Note");
    expect(await ask(byObject, "{ notes { id } items { id } folders { all { id } } }")).toEqual({
      data: { notes: published, items: published, folders: [{ all: published }] },
    });

    const filter = { filter: ({ item }) => isLive(item), ...declared };
    expect((await ask(schemaWith(filter, "Query.notes"), "{ notes { id } }")).data.notes).toEqual(published);

    const byField = schemaWith({ before: ({ parent }) => isLive(parent), ...declared }, "Note.body");
    expect((await ask(byField, "{ notes { body } }")).data.notes.filter(({ body }) => body)).toHaveLength(2);
  });

  it("loads what a policy needs and no more, also a relation", async () => {
    const seen: any[] = [];
    const object = ({ object }) => seen.push(object) > 0;
    await ask(schemaWith({ object, needs: ["ownerId", "folder"] }, "Note"), "{ notes { id } }");
    expect(seen[0]).toEqual({ id: 1, ownerId: "bob", folder: { id: 1, name: "home", ownerId: "ada" } });
  });

  it.each([undefined, ...(orm.otherSelections ?? [])])("adds to a type's select of %j", async (select) => {
    const policy = { object: ({ object }) => isLive(object) && object.folder.id === 1, needs: ["published", "folder"] };
    const schema = builderWith(policy, { Note: { select } }).toSchema();
    expect(await ask(schema, "{ notes { id } }")).toEqual({ data: { notes: published } });
  });

  describe.each([[undefined], [["published"]]])("with needs: %j", (needs) => {
    const policy = { object: ({ object }) => isLive(object), ...(needs && { needs }) };
    const withIds = (builder, select) =>
      builder[`${orm.plugin}ObjectField`]("Folder", "ids", (t) =>
        t.field({ type: ["Note"], select, resolve: ({ notes }) => notes }),
      );

    it.each([orm.idsOfNotes, () => orm.idsOfNotes])(
      "widens a relation that a field selects by hand: %#",
      async (select) => {
        const builder = builderWith(policy, { Note: {} });
        withIds(builder, select);
        expect(await ask(builder.toSchema(), "{ folders { ids { id } } }")).toEqual({
          data: { folders: [{ ids: published }] },
        });
      },
    );

    it("widens a relation that a type selects by hand", async () => {
      const builder = builderWith(policy, { Note: {}, Folder: { select: orm.idsOfNotes } });
      withIds(builder, undefined);
      expect(await ask(builder.toSchema(), "{ folders { ids { id } } }")).toEqual({
        data: { folders: [{ ids: published }] },
      });
    });

    it.each([[[orm.plugin]], [undefined]])(
      "loads for protectSchema() on a schema with the plugins %j",
      async (plugins) => {
        const builder = builderWith(policy, {}, plugins);
        delete builder.options.permissions;
        withIds(builder, orm.idsOfNotes);
        const schema = protectSchema(builder.toSchema(), {
          policies: { policy },
          rules: { Note: { policy: "policy" } },
        });
        expect(await ask(schema, "{ notes { id } items { id } folders { ids { id } } }")).toEqual({
          data: { notes: published, items: published, folders: [{ ids: published }] },
        });
      },
    );
  });

  it("loads the parent of a filter", async () => {
    const filter = { filter: ({ parent, item }) => parent.ownerId === item.ownerId, needs: ["ownerId"] };
    expect(
      (await ask(schemaWith(filter, "Folder.all"), "{ folders { all { id } } }")).data.folders[0].all,
    ).toHaveLength(10);
  });

  it("loads the rows inside a wrapper that a policy reads", async () => {
    const builder = builderWith(({ parent }) => isLive(parent.note), {});
    const Box = builder.objectType("Box", {
      permission: { policy: "policy" },
      fields: (t) => ({ note: t.expose("note", { type: "Note" }) }),
    });
    builder.queryField("box", (t) => t.field({ type: Box, resolve: () => null }));
    const seen: any[] = [];
    builder.objectField("Note", "seen", (t) => t.int({ resolve: (note) => seen.push(note) }));
    await ask(builder.toSchema(), "{ notes { seen } }");
    expect(seen[0].published).toBe(true);
  });

  it("loads the parent for a mask and for a shadow policy", async () => {
    const withOptions = (options) => {
      const builder = builderWith(({ parent }) => isLive(parent), {});
      Object.assign(builder.options.permissions, options);
      return builder.toSchema();
    };
    const masked = withOptions({
      rules: { "Note.body": "read" },
      whenDenied: { "Note.body": ({ parent }) => parent.ownerId },
    });
    expect((await ask(masked, "{ notes { body } }")).data.notes[0]).toEqual({ body: "bob" });

    const [onDenied, onAllowed] = [vi.fn(), vi.fn()];
    const shadow = { rules: { "Note.body": { policy: "policy" } }, onDenied };
    const tried = withOptions({ shadow, onAllowed, rules: { "Query.notes": { authenticated: true } } });
    expect((await ask(tried, "{ notes { body } }")).errors).toBeUndefined();
    await vi.waitFor(() => expect(onDenied.mock.calls).toMatchObject([[{ coordinate: "Note.body" }]]));
    expect(onAllowed.mock.calls).toMatchObject([[{ coordinate: "Query.notes" }]]);
  });

  it("fails on a need that is no column", async () => {
    const schema = schemaWith({ object: () => true, needs: ["publishd"] }, "Note");
    expect((await ask(schema, "{ notes { id } }")).errors).toEqual(["notes INTERNAL_SERVER_ERROR"]);
  });

  it("a nested connection has full pages and a true totalCount", async () => {
    const schema = await orm.withConnection(builderWith(orm.ownNotes(), { Note: {} }));
    const page = async (args) => {
      const source = `{ folders { notes(${args}) { totalCount pageInfo { endCursor hasNextPage } edges { node { id } } } } }`;
      const { data, errors } = await ask(schema, source);
      expect(errors).toBeUndefined();
      const { totalCount, pageInfo, edges } = data.folders[0].notes;
      return { totalCount, ...pageInfo, ids: edges.map(({ node }) => node.id) };
    };
    const first = await page("first: 6");
    expect(first).toMatchObject({ totalCount: 10, hasNextPage: true, ids: [3, 6, 9, 12, 15, 18] });
    expect(await page(`first: 6, after: "${first.endCursor}"`)).toMatchObject({
      totalCount: 10,
      hasNextPage: false,
      ids: [21, 24, 27, 30],
    });
  });

  it.each([/Model$/, /Select$/])(
    "stops the start for a policy without needs, if the plugin has no extension %s",
    (pattern) => {
      class Renaming extends BasePlugin<any> {
        override afterBuild(schema) {
          for (const type of Object.values<any>(schema.getTypeMap())) {
            const kept = Object.entries(type.extensions).filter(([key]) => !pattern.test(key));
            if (kept.length < Object.keys(type.extensions).length) type.extensions = Object.fromEntries(kept);
          }
          return schema;
        }
      }
      const name: any = `renaming ${pattern}`;
      SchemaBuilder.registerPlugin(name, Renaming as never);
      const start = (policy) => () =>
        builderWith(policy, { Note: {} }, [name, PermissionsPlugin, orm.plugin]).toSchema();
      expect(problemsOf(start({ object: () => true }))).toEqual([expect.stringContaining('Give the policy "needs"')]);
      expect(problemsOf(start({ object: () => true, needs: ["id"] }))).toEqual([]);
    },
  );
}
