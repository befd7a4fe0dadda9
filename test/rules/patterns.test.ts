import { collectPermissions } from "graphql-granular-permissions";
import { describe, expect, it } from "vitest";
import { problemsOf, protect, run } from "../support/schemas.js";

const sdl = `
  type Query { a: Int, b: Int @public, c(raw: Boolean): Int @permission(name: "c"), open: Open, _service: _Service }
  type Open @public { x: Int }
  type _Service { sdl: String }
  type Mutation { deletePost: Int, deleteUser: Int, undelete: Int }`;
const resolvers = { Query: { open: () => ({}), _service: () => ({}) } };
const errorsOf = async (options, source, authorities: string[] = []) =>
  (await run(protect(sdl, resolvers, options), source, authorities)).errors;

describe("rules", () => {
  it("adds to the declared rules, also on a public field", async () => {
    const rules = { "Query.c": "extra", "Query.b": "extra" };
    expect(await errorsOf({ rules }, "{ a b c }", ["c"])).toEqual(["b FORBIDDEN extra", "c FORBIDDEN extra"]);
    expect(await errorsOf({ rules }, "{ c }", ["extra"])).toEqual(["c FORBIDDEN c"]);
  });

  it("matches whole names with wildcards, and takes lists, functions and deny", async () => {
    const rules = { "Mutation.delete*": ({ fieldName }) => ["write", { anyOf: [fieldName] }], "*.*User": "deny" };
    expect(await errorsOf({ rules }, "mutation { deletePost deleteUser undelete }", ["write", "deleteUser"])).toEqual([
      "deletePost FORBIDDEN deletePost",
      "deleteUser FORBIDDEN",
    ]);
  });

  it("reaches types and arguments", async () => {
    const rules = { Mutation: "write", "Mutation.undelete": "public", "Query.c(raw:)": "raw" };
    expect(await errorsOf({ rules }, "mutation { deletePost undelete }")).toEqual(["deletePost FORBIDDEN write"]);
    expect(await errorsOf({ rules }, "{ c x: c(raw: true) }", ["c"])).toEqual(["x FORBIDDEN raw"]);
  });

  it("puts its permissions in the catalog", () => {
    const options = {
      rules: { "Mutation.delete*": { name: "delete", description: "D" } },
      fallbackRules: { "Query.a": "a" },
    };
    expect(collectPermissions(protect(sdl, {}, JSON.parse(JSON.stringify(options))))).toEqual([
      { name: "a", description: null, coordinates: ["Query.a"] },
      { name: "c", description: null, coordinates: ["Query.c"] },
      { name: "delete", description: "D", coordinates: ["Mutation.deletePost", "Mutation.deleteUser"] },
    ]);
  });
});

describe("fallbackRules", () => {
  it("denies by default, sparing what is public, ruled, introspection or federation's", async () => {
    const source = "{ a b c open { x } _service { sdl } __schema { types { name } } }";
    expect(await errorsOf({ fallbackRules: { "Query.open": "public", "*": "deny" } }, source, ["c"])).toEqual([
      "a FORBIDDEN",
    ]);
  });

  it("takes the first match", async () => {
    const fallbackRules = { "Mutation.deleteP*": "first", "Mutation.*": "second" };
    expect(await errorsOf({ fallbackRules }, "mutation { deletePost deleteUser }", ["first"])).toEqual([
      "deleteUser FORBIDDEN second",
    ]);
  });
});

describe("a mistake in a pattern", () => {
  it.each([
    [{ rules: { "Mutation.deletePots": "a" } }, 'matches nothing in the schema. Did you mean "Mutation.deletePost"?'],
    [{ rules: { "Mutaton.delete*": "a" } }, 'Did you mean "Mutation.delete*"?'],
    [{ fallbackRules: { "Nothing.*": "deny" } }, "matches nothing"],
    [{ rules: { "__Type.*": "a" } }, "matches nothing"],
    [{ rules: { "Query.(a|b)": "a" } }, "A pattern is Type, Type.field"],
    [{ rules: { "Query.a": [] } }, "The list of rules is empty"],
    [{ rules: { "Query.a": ["a", "public"] } }, '"public" stands alone'],
    [{ rules: { "Query.*": undefined } }, "but got undefined"],
    [{ rules: { "Query.*": () => undefined } }, "but got undefined"],
    [{ rules: { "Query.a": () => JSON.parse("") } }, "The function threw for Query.a"],
    [{ rules: new Map([["Query.a", "a"]]) }, "Expected a plain object"],
    [{ fallbackRules: { "Query.c": { nmae: "a" } } }, 'Did you mean "name"?'],
    [{ fallbackRules: { "Query.c(raw:)": "a" } }, "fields of object types only"],
    [{ fallbackRule: { "Query.*": "deny" } }, 'Did you mean "fallbackRules"?'],
  ])("stops the start (%#)", (options, message) => {
    expect(problemsOf(() => protect(sdl, {}, options))).toEqual([expect.stringContaining(message)]);
  });
});
