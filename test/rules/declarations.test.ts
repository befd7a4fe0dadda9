import { readFileSync } from "node:fs";
import { buildSchema, GraphQLInt, GraphQLObjectType, GraphQLSchema, Source } from "graphql";
import { collectPermissions, permissionTypeDefs, protectSchema } from "graphql-granular-permissions";
import { describe, expect, it } from "vitest";
import { build, problemsOf, protect, run } from "../support/schemas.js";

describe("mistakes in the rules", () => {
  it("are reported together, each with its place", () => {
    const sdl = `type Query {\n  a: Int @permission\n  b: Int @permission(name: "")\n}\n${permissionTypeDefs}`;
    expect(() => protectSchema(buildSchema(new Source(sdl, "staff.graphql")))).toThrow(
      [
        "The permission rules have 2 problems:",
        '- Query.a (staff.graphql:2:10): The rule asks for nothing. Give it "name", "anyOf", "authenticated: true" or "policy".',
        '- Query.b (staff.graphql:3:10): The permission name "" is empty. Use a name such as "post:read".',
      ].join("\n"),
    );
  });

  it.each([
    ['@permission(name: "a b")', "contains white space"],
    ['@permission(name: "a\\u00a0b")', "contains white space"],
    ['@permission(name: "a\\u0007")', "contains a control character"],
    ['@permission(anyOf: ["a", "post:*"])', 'contains "*"'],
    [`@permission(name: "${"x".repeat(201)}")`, "is longer than 200"],
    ["@permission(name: null, authenticated: true)", '"name" must be a string, but got null'],
    ["@permission(anyOf: [])", '"anyOf" is empty'],
    ['@permission(name: "a", anyOf: ["b"])', "cannot stand together"],
    ["@permission(authenticated: false)", "asks for nothing"],
    ["@permission(override: true)", "asks for nothing"],
    ['@permission(orPolicy: "p")', '"orPolicy" needs "name" or "anyOf"'],
    ['@permission(name: "a") @public', "@public contradicts"],
    ['@permission(name: "a", description: "\\u0000")', "cannot store"],
  ])("include %s", (directives, message) => {
    expect(problemsOf(() => protect(`type Query { a: Int ${directives} }`))).toEqual([
      expect.stringContaining(message),
    ]);
  });

  it("include override on a type", () => {
    expect(problemsOf(() => protect(`type Query @permission(name: "a", override: true) { a: Int }`))).toEqual([
      expect.stringMatching(/^Query: "override"/),
    ]);
  });

  it("include the places and arguments that a wider definition lets through", () => {
    const schema = buildSchema(`
      directive @permission(name: String, role: String) on SCHEMA | SCALAR | UNION | ENUM | INPUT_OBJECT | FIELD_DEFINITION
      directive @public on INTERFACE
      schema @permission(name: "a") { query: Query }
      type Query { a: Int @permission(name: "a", role: "admin") }
      scalar S @permission(name: "a")
      union U @permission(name: "a") = Query
      enum E @permission(name: "a") { A }
      input I @permission(name: "a") { a: Int }
      interface N @public { a: Int }`);
    const places = problemsOf(() => protectSchema(schema)).map((problem) => problem.split(":")[0]);
    expect(places).toEqual(["schema", "Query.a", "S", "U", "E", "I", "N"]);
  });
});

describe("declaring", () => {
  it("accepts names of 200 characters in any script", async () => {
    const names = ["😀".repeat(200), "給与:読む", "می‌خواهم", `o'"\\`];
    const schema = protect(`type Query { a: Int @permission(anyOf: ${JSON.stringify(names)}) }`);
    for (const name of names) expect((await run(schema, "{ a }", [name])).errors).toBeUndefined();
  });

  it("works with a narrower definition, its defaults included", async () => {
    const sdl = `directive @permission(name: String! = "admin") on FIELD_DEFINITION
                 type Query { a: Int @permission(name: "a"), b: Int @permission }`;
    expect((await run(protectSchema(buildSchema(sdl)), "{ a b }", [])).errors).toEqual([
      "a FORBIDDEN a",
      "b FORBIDDEN admin",
    ]);
  });

  it("reads extensions.directives in the shapes that builders write", async () => {
    const field = (directives) => ({ type: GraphQLInt, extensions: { directives } });
    const query = new GraphQLObjectType({
      name: "Query",
      extensions: { directives: { permission: { name: "type" } } },
      fields: {
        one: field({ permission: { name: "one" } }),
        many: field({ permission: [{ name: "type" }, { name: "many" }] }),
        ordered: field([{ name: "permission", args: { name: "ordered" } }]),
        open: field({ public: {} }),
        closed: field({ public: false }),
      },
    });
    const schema = protectSchema(new GraphQLSchema({ query }));
    expect((await run(schema, "{ one many ordered }", ["type"])).errors).toEqual(
      ["one", "many", "ordered"].map((name) => `${name} FORBIDDEN ${name}`),
    );
    expect((await run(schema, "{ open closed }", [])).errors).toEqual(["closed FORBIDDEN type"]);
  });

  it("ships the same definitions as a file", () => {
    expect(readFileSync("schema/directives.graphql", "utf8")).toBe(permissionTypeDefs);
  });
});

describe("collectPermissions", () => {
  it("lists each name once, sorted, for a plain schema and a protected one alike", () => {
    const schema = build(`
      type Query @permission(name: "z") {
        a(x: Int @permission(name: "b")): Int @permission(anyOf: ["b", "B"], description: "Either")
        b: Int @permission(name: "b", description: "Only b")
        c: Int @permission(authenticated: true)
      }`);
    const expected = [
      { name: "B", description: "Either", coordinates: ["Query.a"] },
      { name: "b", description: "Only b", coordinates: ["Query.a", "Query.a(x:)", "Query.b"] },
      { name: "z", description: null, coordinates: ["Query"] },
    ];
    expect(collectPermissions(schema)).toEqual(expected);
    expect(collectPermissions(protectSchema(protectSchema(schema)))).toEqual(expected);
  });
});
