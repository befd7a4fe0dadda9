import { buildSubgraphSchema } from "@apollo/subgraph";
import { mapSchema, printSchemaWithDirectives } from "@graphql-tools/utils";
import { isSpecifiedScalarType, parse, printSchema, printType, subscribe, validateSchema } from "graphql";
import {
  accessOf,
  permissionTypeDefs,
  protectSchema,
  visibleSchema,
  withPermission,
} from "graphql-granular-permissions";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { viewsOf } from "../../src/access/views.js";
import { CURRENT_LIVE_RULES } from "../../src/rules/live-rules.js";
import { build, protect, run } from "../support/schemas.js";
import { coordinatesOf } from "./coordinates.js";

const X = `@permission(name: "x")`;
const fieldsOf = (view) => coordinatesOf(view).join(" ");

function typesOf(view) {
  expect(validateSchema(view)).toEqual([]);
  return Object.values<any>(view.getTypeMap())
    .filter((type) => !type.name.startsWith("__") && !isSpecifiedScalarType(type))
    .map((type) => printType(type).replace(/\s+/g, " "))
    .join(" ");
}

describe("visibleSchema", () => {
  it.each([
    [
      "types left empty, and the fields that return them",
      `type Query { a: Int, outer: Outer } type Outer { inner: [Inner!] } type Inner { b: Int ${X} }`,
      "type Query { a: Int }",
    ],
    [
      "types left unreachable, also in a cycle",
      `type Query { a: Int, b(at: Day): B ${X} } type B { c: C } type C { b: B } scalar Day`,
      "type Query { a: Int }",
    ],
    [
      "a root type left empty",
      `type Query { a: Int } type Mutation { b: Int ${X} } type Subscription { c: Int ${X} }`,
      "type Query { a: Int }",
    ],
    [
      "a field whose required input is hidden",
      `type Query { a(p: Int ${X}, q: In): Int, b(p: Int! ${X}): Int, c(q: In!): Int } input In { r: Int! ${X}, s: Int }`,
      "type Query { a: Int }",
    ],
    [
      "a @oneOf that can no longer end",
      `type Query { a(where: Where): Int } input Where @oneOf { not: Where, salary: Int ${X} }`,
      "type Query { a: Int }",
    ],
    [
      "the members of a union, and a union without any",
      `type Query { u: U, v: V } union U = A | B union V = B type A { a: Int } type B ${X} { b: Int }`,
      "type Query { u: U } union U = A type A { a: Int }",
    ],
    [
      "what an implementation lacks from its interface",
      `type Query { i: I } interface I { a(p: Int): Int, b: Int }
       type A implements I { a(p: Int): Int, b: Int } type B implements I { a(p: Int ${X}): Int, b: Int ${X} }`,
      "type Query { i: I } interface I { a: Int } type A implements I { a(p: Int): Int b: Int } type B implements I { a: Int }",
    ],
    [
      "the last field of an interface, which becomes a union",
      `type Query { i: I } interface I { a: Int } type A implements I { a: Int } type B implements I { a: Int ${X}, b: Int }`,
      "type Query { i: I } union I = A | B type A { a: Int } type B { b: Int }",
    ],
    [
      "an interface's field whose type no longer fits",
      `type Query { h: Holder } interface Holder { id: ID, held: I } type H implements Holder { id: ID, held: J }
       interface I { a: Int } interface J implements I { a: Int, b: Int } type A implements J & I { a: Int ${X}, b: Int }`,
      "type Query { h: Holder } interface Holder { id: ID } type H implements Holder { id: ID held: J } " +
        "interface J { b: Int } type A implements J { b: Int }",
    ],
    [
      "the implementations that only a hidden field returns",
      `type Query { a: A, b: B ${X} } interface I { id: ID } type A implements I { id: ID } type B implements I { id: ID }`,
      "type Query { a: A } interface I { id: ID } type A implements I { id: ID }",
    ],
    [
      "the guarded fields of an interface that nothing implements",
      `type Query { i: I } interface I { a: Int, b: Int ${X} }`,
      "type Query { i: I } interface I { a: Int }",
    ],
    [
      "defaults that name what is hidden, and leaves those inputs optional",
      `type Query { a(e: E! = B, list: [E] = [A, B], kept: E = A, object: In = { r: 1 }): Int }
       enum E { A, B ${X} } input In { r: Int ${X}, s: Int }`,
      "type Query { a(e: E, list: [E], kept: E = A, object: In): Int } enum E { A } input In { s: Int }",
    ],
    [
      "an enum value only once no visible field returns it",
      `type Query { a(e: E, f: F): E, b: F ${X} } enum E { A, B ${X} } enum F { A, B ${X} }`,
      "type Query { a(e: E, f: F): E } enum E { A B } enum F { A }",
    ],
    [
      "a field that needs an enum of which no value may be sent",
      `type Query { a: E, b(e: E!): Int } enum E { A ${X} }`,
      "type Query { a: E } enum E { A }",
    ],
  ])("hides %s", async (_, sdl, expected) => {
    expect(typesOf(await visibleSchema(protect(sdl), []))).toBe(expected);
    expect(typesOf(await visibleSchema(build(sdl), []))).toBe(expected);
    const full = protect(sdl);
    expect(await visibleSchema(full, ["x"])).toBe(full);
  });

  it("tells a caller who may use nothing so", async () => {
    const view = await visibleSchema(protect(`type Query { a: Int @permission(authenticated: true) }`), null);
    expect(await run(view, "{ _noAccess }")).toEqual({
      data: { _noAccess: "No query is available to you. Sign in, or ask for access." },
    });
  });

  it("keeps what depends on a policy, and asks none", async () => {
    const [isSelf, caller] = [vi.fn(), vi.fn()];
    const sdl = `type Query {
      a: Int @permission(name: "x", orPolicy: "isSelf"), b: Int @permission(policy: "onVpn")
      c: Int @permission(name: "x", policy: "isSelf") }`;
    const schema = protect(sdl, {}, { policies: { isSelf, onVpn: { caller } } });
    expect(fieldsOf(await visibleSchema(schema, null))).toBe("Query.a Query.b");
    expect([...isSelf.mock.calls, ...caller.mock.calls]).toEqual([]);
  });

  it("leaves no hidden name in the syntax trees that tools print", async () => {
    const sdl = `directive @cost(weight: Int) on OBJECT | FIELD_DEFINITION
      type Query @cost(weight: 1) { a(secret: Int ${X}, e: E = SECRET): Int @cost(weight: 2) }
      extend type Query { secret: Int ${X} } enum E { A, SECRET ${X} }`;
    const view = await visibleSchema(protect(sdl), []);
    const query = view.getQueryType()!;
    const trees = [query.astNode, query.extensionASTNodes, query.getFields().a!.astNode, view.getType("E")!.astNode];
    expect(JSON.stringify(trees) + printSchemaWithDirectives(view)).not.toMatch(/secret/i);
    expect(printSchemaWithDirectives(view)).toMatch(/Query @cost\(weight: 1\) {\s+a\(e: E\): Int @cost\(weight: 2\)/);
  });

  it("keeps _service, and only the entities that the caller may load", async () => {
    const typeDefs = parse(`${permissionTypeDefs}
      type Query { b: B } type A @key(fields: "id") { id: ID } type B @key(fields: "id") { id: ID }`);
    const resolvers = { B: { __resolveReference: withPermission("x", (reference) => reference) } };
    const view = await visibleSchema(protectSchema(buildSubgraphSchema({ typeDefs, resolvers })), []);
    expect(typesOf(view)).toMatch(/union _Entity = A(?! \|)/);
    expect(fieldsOf(view)).toContain("B.id Query._entities Query._entities(representations:) Query._service Query.b");
  });

  it("rejects authorities that it cannot read", async () => {
    const schema = protect(`type Query { a: Int ${X} }`);
    await expect(visibleSchema(schema, 7 as never)).rejects.toThrow("Authorities must be an iterable of strings");
    await expect(visibleSchema(schema, { has: () => 1 as never })).rejects.toThrow("must return a boolean");
  });
});

describe("the views of a served schema", () => {
  const sdl = `type Query {
    open: Int, a: Int @permission(anyOf: ["a", "b"]), vpn: Int @permission(policy: "onVpn")
    either: Int @permission(name: "a", orPolicy: "onVpn") }`;

  function start() {
    const current = vi.fn((): any => []);
    const caller = vi.fn(({ context }) => context.onVpn);
    const liveRules = { store: { [CURRENT_LIVE_RULES]: current }, on: ["Query.open", "Query.a"] };
    const schema = protect(sdl, {}, { policies: { onVpn: { caller } }, liveRules });
    return { schema, views: viewsOf(schema), current, caller };
  }

  it("are shared by callers for whom every rule comes out the same", () => {
    const { views } = start();
    const view = views.of({ authorities: ["b"] });
    expect(fieldsOf(view)).toBe("Query.a Query.open");
    expect(views.of({ authorities: new Set(["b", "unrelated"]) })).toBe(view);
    expect(fieldsOf(views.of({ authorities: ["a"] }))).toBe("Query.a Query.either Query.open");
  });

  it("tell apart authorities that only look alike", () => {
    const views = viewsOf(
      protect(`type Query { in: Int @permission(authenticated: true), a: Int @permission(name: "a") }`),
    );
    const held = [["a", "b"], ["a b"], "a b", [], null, ["b", "a", "a"]];
    expect(held.map((authorities) => coordinatesOf(views.of({ authorities })).join())).toEqual([
      "Query.a,Query.in",
      "Query.in",
      "Query.a,Query.in",
      "Query.in",
      "Query._noAccess",
      "Query.a,Query.in",
    ]);
  });

  it("follow caller policies, asking each once", async () => {
    const { views, caller } = start();
    const view = await views.of({ authorities: Promise.resolve([]), onVpn: Promise.resolve(true) });
    expect(fieldsOf(view)).toBe("Query.either Query.open Query.vpn");
    expect(caller).toHaveBeenCalledOnce();
  });

  it("follow live rules as they change", async () => {
    const { schema, views, current } = start();
    for (const [pattern, left] of [
      ["Query.open", "Query.a"],
      ["Query.a", "Query.open"],
    ]) {
      current.mockResolvedValue([{ pattern, value: "incident" }]);
      expect(fieldsOf(await views.of({ authorities: ["b"] }))).toBe(left);
      expect(fieldsOf(await views.of({ authorities: ["b", "incident"] }))).toBe("Query.a Query.open");
      expect(fieldsOf(await visibleSchema(schema, ["b"]))).toBe(
        `${left} Query.either Query.vpn`.split(" ").sort().join(" "),
      );
    }
    expect(fieldsOf(views.least)).toBe("Query._noAccess");
  });

  it("hide what cannot be decided, and log why", async () => {
    const { schema, views, current, caller } = start();
    const log = vi.spyOn(console, "error").mockImplementation(() => {});
    onTestFinished(() => log.mockRestore());
    expect(fieldsOf(await views.of({ authorities: Promise.reject(new Error("authorities")) }))).toBe("Query.open");
    caller.mockRejectedValueOnce(new Error("policy"));
    expect(fieldsOf(await views.of({ authorities: ["a"] }))).toBe("Query.a Query.either Query.open");
    current.mockRejectedValue(new Error("store"));
    expect(fieldsOf(await views.of({ authorities: ["a"] }))).toBe("Query.either");
    expect(log.mock.calls.map(([, cause]) => cause.message)).toEqual(["authorities", "policy", "store"]);
    await expect(visibleSchema(schema, ["a"])).rejects.toThrow("store");
  });

  it("obey every guard of a schema that was protected twice", () => {
    const once = protect(`type Query { open(e: E): Int, a: Int ${X} } enum E { A, B ${X} }`);
    const views = viewsOf(protectSchema(once, { authorities: (context) => context.scopes }));
    expect(fieldsOf(views.of({ authorities: ["x"], scopes: [] }))).toBe("E.A Query.open Query.open(e:)");
    expect(fieldsOf(views.of({ authorities: [], scopes: ["x"] }))).toBe("E.A Query.open Query.open(e:)");
    expect(fieldsOf(views.of({ authorities: ["x"], scopes: ["x"] }))).toContain("E.B Query.a");
  });

  it("are bounded in number, and the least recently used goes first", () => {
    const names = Array.from({ length: 11 }, (_, index) => `p${index}`);
    const views = viewsOf(
      protect(`type Query { ${names.map((name) => `${name}: Int @permission(name: "${name}")`)} }`),
    );
    const viewOf = (bits) => views.of({ authorities: names.filter((_, index) => bits & (1 << index)) });
    const [busy, idle] = [viewOf(0), viewOf(1)];
    for (let bits = 2; bits < 1100; bits++) expect([viewOf(bits) === busy, viewOf(0) === busy]).toEqual([false, true]);
    expect(viewOf(1)).not.toBe(idle);
  });
});

describe("a view that is executed", () => {
  const sdl = `
    type Query {
      notes(onlyMine: Boolean = true ${X}, filters: [Filter], level: Level! = CHIEF): String @permission(name: "read")
      mayErase: Boolean
    }
    type Mutation { erase: Int ${X} }
    type Subscription { note(onlyMine: Boolean = true ${X}): String }
    input Filter { inner: Inner }
    input Inner { text: String, isDraft: Boolean = false ${X} }
    enum Level { JUNIOR, CHIEF ${X} }`;
  async function* events(_, args) {
    yield { note: JSON.stringify(args) };
  }
  const mayErase = async (_, __, context, info) => (await accessOf(context, info)).allows("Mutation.erase");
  const Query = { notes: (_, args) => JSON.stringify(args), mayErase };
  const viewOf = () => visibleSchema(protect(sdl, { Query, Subscription: { note: { subscribe: events } } }), ["read"]);

  it("gives resolvers the defaults that it hides, and keeps their guards", async () => {
    const view = await viewOf();
    const { data } = await run(view, `{ notes(filters: [{ inner: { text: "a" } }, null], level: null) }`, ["read"]);
    const filters = [{ inner: { text: "a", isDraft: false } }, null];
    expect(JSON.parse(data.notes)).toEqual({ onlyMine: true, filters, level: "CHIEF" });
    expect((await run(view, "{ notes }", [])).errors).toEqual(["notes FORBIDDEN read"]);

    const stream: any = await subscribe({ schema: view, document: parse("subscription { note }") });
    expect((await stream.next()).value.data.note).toBe('{"onlyMine":true}');
  });

  it("takes a null variable for a hidden default", async () => {
    const variableValues = { level: null };
    const query = "query ($level: Level) { notes(level: $level) }";
    const { data } = await run(await viewOf(), query, ["read"], { variableValues });
    expect(JSON.parse(data.notes).level).toBe("CHIEF");
  });

  describe("and meets an object of a hidden type", () => {
    const sdl = `type Query { items: [Item] } interface Item { text: String }
      type Draft implements Item { text: String ${X} } type Note implements Item { text: String }`;
    const resolvers = {
      Query: { items: () => [{ text: "a" }, { text: "b", isDraft: true }] },
      Draft: { __isTypeOf: ({ isDraft }) => isDraft === true },
      Note: { __isTypeOf: () => true },
    };

    it("tells denialError nothing that is hidden", async () => {
      const denialError = vi.fn(() => new Error("No."));
      const view = await visibleSchema(protect(sdl, resolvers, { denialError }), []);
      expect((await run(view, "{ items { text } }", [])).errors).toEqual(["items.1.text No."]);
      const denial = { coordinate: "Item.text", code: "FORBIDDEN", permissions: [], path: ["items", 1, "text"] };
      expect(denialError.mock.calls).toEqual([[{ ...denial, context: expect.anything() }]]);
    });

    it("does not come to know that type by name", async () => {
      const view = await visibleSchema(protect(sdl, resolvers), []);
      await run(view, "{ items { text } }", []);
      expect(await run(view, `{ __type(name: "Draft") { name } }`)).toEqual({ data: { __type: null } });
      expect(printSchema(view)).not.toMatch(/Draft|Hidden/);
    });

    it("withholds the object once a tool has copied the view", async () => {
      const copy = mapSchema(await visibleSchema(protect(sdl, resolvers), []), {});
      expect(await run(copy, "{ items { text } }", [])).toEqual({
        data: { items: [{ text: "a" }, null] },
        errors: ["items.1 FORBIDDEN"],
      });
    });
  });

  it("lets a resolver ask about a field that it hides", async () => {
    expect(await run(await viewOf(), "{ mayErase }", ["read"])).toEqual({ data: { mayErase: false } });
  });
});
