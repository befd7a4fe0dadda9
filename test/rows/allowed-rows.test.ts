import { mergeSchemas } from "@graphql-tools/schema";
import { stitchSchemas } from "@graphql-tools/stitch";
import { alias, integer, PgDialect, pgTable } from "drizzle-orm/pg-core";
import { graphql } from "graphql";
import { protectSchema, visibleSchema } from "graphql-granular-permissions";
import { allowedRows, rowPolicy } from "graphql-granular-permissions/drizzle";
import { usePermissions } from "graphql-granular-permissions/yoga";
import { createYoga } from "graphql-yoga";
import { describe, expect, test, vi } from "vitest";
import { build, protect, run } from "../support/schemas.js";

const notes = pgTable("notes", { owner: integer("owner"), tenant: integer("tenant") });
const mine = rowPolicy(notes, () => ({ owner: 1 }));
const policies = {
  mine,
  inTenant: rowPolicy(notes, () => ({ tenant: 2 })),
  trusted: { caller: ({ can }) => can("trust") },
  byObject: { object: () => true },
  plain: () => true,
  afterwards: { after: () => true },
};
const MINE = `("notes"."owner" = 1)`;
const IN_TENANT = `("notes"."tenant" = 2)`;
const NOTE = `type Note @permission(name: "all", orPolicy: "mine") { id: Int }`;

const QUERY = "type Query { sql(type: String): String }";
const resolving = (rows = (context, info, type) => allowedRows(type, context, info)) => ({
  Query: {
    sql: async (_, { type }, context, info) =>
      new PgDialect().sqlToQuery((await rows(context, info, type)).inlineParams()).sql,
  },
});
const start = (sdl, options = {}, rows?) => protect(`${QUERY} ${sdl}`, resolving(rows), { policies, ...options });

/** The SQL, or the message of the error. */
async function sqlOf(schema, authorities: any = [], type = "Note") {
  const { data, errors } = await graphql({ schema, source: `{ sql(type: "${type}") }`, contextValue: { authorities } });
  return errors?.[0]?.message ?? data?.sql;
}

describe("allowedRows joins", () => {
  test("the rules of the type, of its interfaces and of patterns", async () => {
    const schema = start(
      `interface Owned @permission(policy: "inTenant") { id: Int }
       type Note implements Owned @permission(name: "all", orPolicy: "mine") { id: Int @permission(name: "own") }`,
      { rules: { Note: { name: "read", orPolicy: "trusted" } } },
    );
    expect(await sqlOf(schema, ["read"])).toBe(`(${MINE} and ${IN_TENANT})`);
    expect(await sqlOf(schema, ["trust", "all"])).toBe(IN_TENANT);
    expect(await sqlOf(schema, ["all"])).toBe("false");
    expect(await sqlOf(schema, null)).toBe("false");
  });

  test("the rules of a type that the executed view hides", async () => {
    const view = await visibleSchema(start(`type Note @permission(name: "all") { id: Int }`), []);
    expect([view.getType("Note"), await sqlOf(view)]).toEqual([undefined, "false"]);
  });

  test("no rule of a field, or of a type that a field returns", async () => {
    const schema = start(`${NOTE} type Folder { note: Note @permission(name: "x"), tag: Tag }
      type Tag @permission(name: "tag") { id: Int }`);
    expect(await sqlOf(schema, null, "Folder")).toBe("true");
    expect([await sqlOf(schema, [], "Tag"), await sqlOf(schema, ["tag"], "Tag")]).toEqual(["false", "true"]);
  });

  test("a rule from which one field is exempt", async () => {
    const schema = start(`type Note @permission(name: "read") { id: Int @public, text: String }`);
    expect([await sqlOf(schema), await sqlOf(schema, ["read"])]).toEqual(["false", "true"]);
  });

  test("the rules of an interface or union whose types all have the same", async () => {
    const schema = start(`
      interface Owned @permission(policy: "mine") { id: Int }
      type Note implements Owned { id: Int }
      type Draft implements Owned { id: Int }
      union Either = Note | Draft`);
    expect([await sqlOf(schema, [], "Owned"), await sqlOf(schema, [], "Either")]).toEqual([MINE, MINE]);
  });

  test("the rules of each protectSchema() call, with that call's authorities", async () => {
    const twice = protectSchema(start(NOTE), { authorities: () => ["all"], rules: { Note: { policy: "inTenant" } } });
    expect(await sqlOf(twice)).toBe(`(${MINE} and ${IN_TENANT})`);
    expect(await sqlOf(twice, ["all"])).toBe(IN_TENANT);
  });

  test("the rules of a schema that was merged or stitched after it was protected", async () => {
    const part = protect(`type Query { notes: [Note] } ${NOTE}`, {}, { policies });
    const own = { typeDefs: QUERY, resolvers: resolving() };
    expect(await sqlOf(mergeSchemas({ schemas: [part], ...own }))).toBe(MINE);
    expect(await sqlOf(protectSchema(stitchSchemas({ subschemas: [part], ...own })))).toBe(MINE);
  });
});

describe("allowedRows rejects", () => {
  test.each(["byObject", "plain", "afterwards"])("the policy %s, even if the caller bypasses it", async (name) => {
    const schema = start(`type Note @permission(name: "all", orPolicy: "${name}") { id: Int }`);
    expect(await sqlOf(schema, ["all"])).toContain(
      `Note has the policy "${name}", which SQL cannot say. Write it with`,
    );
  });

  test("a name that is no object type", async () => {
    expect(await sqlOf(start(NOTE), [], "notes")).toContain('has no object type "notes". Did you mean "Note"?');
    expect(await sqlOf(start(NOTE), [], "Int")).toContain('has no object type "Int"');
  });

  test("an interface whose types have different rules, or that has no type", async () => {
    const schema = start(`interface Node { id: Int } interface Unused { id: Int } type Tag implements Node { id: Int }
      type Note implements Node @permission(policy: "mine") { id: Int }`);
    expect(await sqlOf(schema, [], "Node")).toContain("have different rules. Ask for one of them: Tag, Note.");
    expect(await sqlOf(schema, [], "Unused")).toContain("no object type is a Unused");
  });

  test("a schema that is not protected, and a rule that came after", async () => {
    expect(await sqlOf(build(`${QUERY} type Note { id: Int }`, resolving()))).toContain("the schema is not protected");
    const byWhere = resolving((context, info) => mine.where(context, info));
    expect(await sqlOf(build(QUERY, byWhere))).toContain("where: the schema is not protected");
    const late = mergeSchemas({ schemas: [start(`type Tag @permission(name: "tag") { id: Int }`)], typeDefs: NOTE });
    expect(await sqlOf(late)).toContain("nothing enforces the rules on Note");
  });

  test.each<any>([
    [(context, info) => [notes, context, info], "expected the name of a GraphQL type first"],
    [(context, info) => ["Note", info, context], "expected the resolver's context and then its info"],
    [(...call) => ["Note", ...call, alias(notes, "n")], "Write { table }"],
    [(...call) => ["Note", ...call, notes.owner], "Write { and }"],
    [(...call) => ["Note", ...call, { and: { owner: 1 } }], 'expected "and" to be SQL'],
    [(...call) => ["Note", ...call, { tabel: "n" }], 'Did you mean "table"?'],
    [(...call) => ["Note", ...call, { table: 1 }], 'expected "table" to be an alias or its name'],
    [(...call) => ["Note", ...call, { table: pgTable("users", { owner: integer() }) }], 'not an alias of "notes"'],
  ])("wrong arguments: %#", async (argumentsOf, message) => {
    const schema = start(NOTE, {}, (context, info) => (allowedRows as any)(...argumentsOf(context, info)));
    expect(await sqlOf(schema, ["all"])).toContain(message);
  });

  const cause = new Error("secret");
  const fail = () => Promise.reject(cause);
  test.each([
    ["authorities", { authorities: fail }, undefined],
    ["a caller policy", { policies: { mine: { caller: fail } } }, "mine"],
    ["a condition", { policies: { mine: rowPolicy(notes, fail) } }, "mine"],
  ])("when %s fails, and tells only onDenied why", async (_, options, policy) => {
    const onDenied = vi.fn();
    const schema = start(NOTE, { ...options, onDenied });
    expect(await sqlOf(schema)).toBe("Access to Query.sql could not be decided.");
    expect(onDenied.mock.calls.map(([denial]) => [denial.code, denial.policy, denial.cause])).toEqual([
      ["INTERNAL_SERVER_ERROR", policy, cause],
    ]);
  });
});

test("`where` reads the authorities as its field's guard does", async () => {
  const byPermission = rowPolicy(notes, ({ can }) => can("all") || { owner: 1 });
  const options = { authorities: () => ["all"], rules: { "Query.sql": "all" } };
  const first = start("", options, (context, info) => byPermission.where(context, info));
  const merged = mergeSchemas({ schemas: [first, protect("type Query { other: Int }")] });
  expect((await run(merged, "{ sql }", [])).data.sql).toBe("true");
});

test("a response that only the SQL made depend on the caller is kept out of caches", async () => {
  const cacheControlOf = async (rows) => {
    const yoga = createYoga({ schema: start(NOTE, {}, rows), plugins: [usePermissions()] });
    const response = await yoga.fetch(`http://yoga/graphql?query={sql(type:"Note")}`);
    expect((await response.json()).errors).toBeUndefined();
    return response.headers.get("cache-control");
  };
  expect(await cacheControlOf((context, info) => allowedRows("Note", context, info))).toBe("no-store");
  expect(await cacheControlOf((context, info) => mine.where(context, info))).toBe("no-store");
  expect(await cacheControlOf((context, info) => allowedRows("Query", context, info))).toBeNull();
});
