import { describe, expect, it } from "vitest";
import { changes, diff } from "./support.js";

const needs = (name) => `@permission(name: "${name}")`;
const [A, B] = [needs("a"), needs("b")];
const field = (...rules) => `type Query { f: Int ${rules.map((rule) => `@permission(${rule})`).join(" ")} }`;

describe("diff", () => {
  it.each([
    [[`name: "a"`], []],
    [[`name: "a"`], [`anyOf: ["a", "b"]`]],
    [[`name: "a"`], [`name: "a", orPolicy: "p"`]],
    [[`name: "a"`], [`authenticated: true`]],
    [[`name: "a", policy: "p"`], [`name: "a"`]],
    [[`name: "a"`, `name: "b"`], [`name: "b"`]],
    [[`policy: "p"`], [`name: "a", orPolicy: "p"`]],
    [[`name: "a", orPolicy: "p", authenticated: true`], [`name: "a", orPolicy: "p"`]],
  ])("finds %j wider as %j, and the way back narrower", async (strict, lax) => {
    expect(await changes(field(...strict), field(...lax))).toEqual(["wider Query.f"]);
    expect(await changes(field(...lax), field(...strict))).toEqual(["narrower Query.f"]);
  });

  it.each([
    [`name: "a"`, `name: "b"`],
    [`policy: "p"`, `policy: "q"`],
    [`policy: "p"`, `name: "p"`],
    [`authenticated: true`, `name: "a", orPolicy: "p"`],
  ])("finds a gain in both directions between (%s) and (%s)", async (one, other) => {
    expect(await changes(field(one), field(other))).toEqual(["wider Query.f"]);
    expect(await changes(field(other), field(one))).toEqual(["wider Query.f"]);
  });

  it.each([
    [field(`name: "a"`), field(`anyOf: ["a"], description: "new"`, `anyOf: ["b", "a"]`, "authenticated: true")],
    [field(`name: "a", policy: "p"`), field(`policy: "p"`, `name: "a"`)],
    [
      `interface I { f: Int } type T implements I { f: Int ${A} }`,
      `interface I { f: Int ${A} } type T implements I { f: Int }`,
    ],
    [
      `type Query { i: I } interface I { f: Int } type T implements I ${A} { f: Int }`,
      `type Query { i: I } interface I ${A} { f: Int } type T implements I { f: Int }`,
    ],
    [
      `type Query { f(i: I ${A}): Int } input I { x: Int ${A} }`,
      `type Query { f(i: I ${A}, more: Int): Int } input I { x: Int }`,
    ],
    ["type Query { f: Int }", "type Query { f: Int @public }"],
  ])("sees no change from %s to %s", async (older, newer) => {
    expect(await diff(older, newer)).toEqual({ status: 0, out: "Access is unchanged.\n", err: "" });
    expect(await changes(newer, older)).toEqual([]);
  });

  it("sees all that one @public opens, far from where it stands", async () => {
    const schema = (mark) => `type Query { t: T, u: U } union U = T type T ${A} { id: ID ${mark}, pay: Int }`;
    expect(await changes(schema(""), schema("@public"))).toEqual(["wider Query.t", "wider T", "wider T.id"]);
  });

  it("sees an argument, an input field and an enum value lose their rules", async () => {
    const schema = (rule) =>
      `type Query { f(a: I ${rule(0)}): Int } input I { i: I, e: E ${rule(1)} } enum E { V ${rule(2)} }`;
    const [guarded, open] = [schema(needs), schema(() => "")];
    expect(await changes(guarded, open)).toEqual(["wider E.V", "wider I.e", "wider Query.f(a:)"]);
  });

  it("accepts a rule's move from an input to its fields only if it reaches them all", async () => {
    const schema = (input, f, g) => `type Query { f(i: I): Int ${f}, g(i: I): Int ${g} } input I { x: Int ${input} }`;
    expect(await changes(schema(A, "", ""), schema("", A, A))).toEqual(["narrower Query.f", "narrower Query.g"]);
    expect(await changes(schema(A, "", ""), schema("", A, B))).toContain("wider I.x");
  });

  it("sees an entity lose the rule that kept it from being loaded", async () => {
    const [older, newer] = [`type T @key(fields: "id") ${A} { id: ID }`, `type T @key(fields: "id") { id: ID ${A} }`];
    expect(await changes(older, newer)).toEqual(["wider T.__resolveReference"]);
  });

  it("never takes a policy on an argument, which gets its value or its items, for the same policy elsewhere", async () => {
    const P = `@permission(policy: "owns")`;
    const schema = (type, ids, more, own) =>
      `type Mutation { del(ids: ${type} ${ids}, more: [ID] ${more}): [ID] ${own} }`;
    const [onArgument, onField] = [schema("[ID!]!", P, "", ""), schema("[ID!]!", "", "", P)];
    expect(await changes(onArgument, onField)).toEqual(["wider Mutation.del", "wider Mutation.del(ids:)"]);
    expect(await changes(onField, onArgument)).toContain("wider Mutation.del");
    expect(await changes(schema("[ID!]!", P, P, ""), onArgument)).toEqual(["wider Mutation.del(more:)"]);
    expect(await changes(schema("ID!", P, "", ""), schema("ID!", "", "", P))).toContain("wider Mutation.del");
  });

  describe("of required inputs", () => {
    const query = (args, rest = "") => `type Query { f${args && `(${args})`}: Int ${rest} }`;
    const inputs = (x) => ` input I { j: J!, other: Int } input J { x: ${x}, y: Int }`;

    it.each([`y: Int ${A}`, `y: Int! = 1 ${A}`, ""])("sees a field open when it takes (%s) instead", async (args) => {
      expect(await changes(query(`y: Int! ${A}`), query(args))).toContain("wider Query.f");
    });

    it("sees no change when a rule moves between a field and what it requires", async () => {
      const all = [
        query("i: I!", A) + inputs("Int!"),
        query(`i: I! ${A}`) + inputs("Int!"),
        query("i: I!") + inputs(`Int! ${A}`),
      ];
      for (const one of all) for (const other of all) expect(await changes(one, other)).toEqual([]);
    });

    it.each(["I", "[I!]!"])("leaves a field that takes %s open, and guards what is sent alongside", async (type) => {
      const [older, newer] = [`Int! ${A}`, `Int ${A}`].map((x) => query(`i: ${type}`) + inputs(x));
      expect(await changes(older, newer)).toEqual(["wider I.j", "wider I.other", "wider J.y"]);
    });
  });

  describe("of defaults", () => {
    const schema = (args, { rule = "", fired = "", order = "" } = {}) => `
      type Query { f(${args}, all: I): Int ${rule} }
      input I { fired: Boolean ${fired} ${A}, order: [O] ${order}, limit: Int }
      enum O { NAME, AGE, PAY ${A} }`;

    it.each([
      [`x: Boolean = false ${A}`, `x: Boolean = true ${A}`],
      [`x: Boolean ${A}`, `x: Boolean = true ${A}`],
      [`x: Boolean = false ${A}`, `x: Boolean ${A}`],
      ["x: O = NAME", "x: O = PAY"],
      ["y: Int", "x: O = PAY"],
      ["x: I = {}", "x: I = { fired: null }"],
      ["x: I = { fired: false }", "x: I = { fired: true }"],
      ["x: [I] = []", "x: [I] = [{ order: [NAME, PAY] }]"],
    ])("finds (%s) wider as (%s), unless the field asks as much", async (older, newer) => {
      expect(await changes(schema(older), schema(newer))).toEqual(["wider Query.f(x:)"]);
      expect(await changes(schema(older, { rule: A }), schema(newer, { rule: A }))).toEqual([]);
    });

    it.each([
      ["x: O = PAY", "x: O = AGE"],
      ["x: I = { limit: 1 }", "x: I = { limit: 2 }"],
      ["x: I = { order: PAY, fired: true }", "x: I = { fired: true, order: [PAY] }"],
    ])("passes (%s) as (%s)", async (older, newer) => {
      expect(await changes(schema(older), schema(newer))).toEqual([]);
    });

    it("sees an input field's default, and shows both values", async () => {
      const [older, newer] = [{ fired: "= false" }, { fired: "= true", order: "= PAY" }].map((each) =>
        schema("x: I = {}", each),
      );
      expect(await changes(older, newer)).toEqual(["wider I.fired", "wider I.order"]);
      expect((await diff(older, newer)).out).toContain(`before: "a", default false\n  after:  "a", default true\n`);
    });
  });

  it("fails on a new entity with no rule", async () => {
    const schema = (marks) => `type Query { e: E ${A} } type E ${marks} { id: ID }`;
    const KEY = `@key(fields: "id")`;
    expect(await changes(schema(""), schema(KEY))).toEqual(["open E.__resolveReference"]);
    expect((await diff(schema(""), schema(KEY))).out).toMatch(/Access widens: 1 new entity with no rule.\n$/);
    for (const rule of [A, `@permission(policy: "p")`]) {
      expect(await changes(schema(rule), schema(`${rule} ${KEY}`))).toEqual(["added E.__resolveReference"]);
    }
  });

  it("fails on a new member of a union or interface with no rule, even one that another already has", async () => {
    const schema = (member, implementing) => `type Query { u: U, v: V, i: I } union U = P ${member} union V = E
      interface I { id: ID } type P ${implementing} { id: ID } type E { id: ID }`;
    const [fewer, more] = [schema("", ""), schema("| E", "implements I")];
    expect(await changes(fewer, more)).toEqual(["open E", "open P"]);
    expect(await changes(more, fewer)).toEqual(["removed E", "removed P"]);
    expect((await diff(fewer, more)).out).toContain(
      "new member type with no rule: E\n  before: no rule\n  after:  no rule, through Query.u\n",
    );

    const guarded = (sdl) => sdl.replaceAll("{ id: ID }", `{ id: ID ${A} }`);
    expect(await changes(guarded(fewer), guarded(more))).toEqual(["added E", "added P"]);
  });

  it("lists new fields with a rule and removed fields, and passes them", async () => {
    const older = `type Query { t: T, gone(a: Int): Int } type T { id: ID }`;
    const newer = `type Query { t: T, fresh: Int ${A} } type T { id(a: Int ${B}): ID, more: Int ${B} }`;
    expect(await changes(older, newer)).toEqual([
      "added Query.fresh",
      "added T.id(a:)",
      "added T.more",
      "removed Query.gone",
    ]);
  });

  describe("of a new field below the root", () => {
    const schema = (query, fields, marks = "") => `type Query { ${query} } type T ${marks} { id: ID, ${fields} }`;

    it.each([
      ["t: T", "ssn: ID", ""],
      [`t: [T!] ${A}`, "ssn: ID", ""],
      ["t: T", "ssn: ID @public", ""],
      [`other: Int ${A}`, "ssn: ID", `@key(fields: "id")`],
    ])("fails if it has no rule, behind { %s } as { %s }", async (query, added, marks) => {
      const [older, newer] = [schema(query, "", marks), schema(query, added, marks)];
      expect(await changes(older, newer)).toEqual(["open T.ssn"]);
      expect((await diff(older, newer)).out).toMatch(/Access widens: 1 new field with no rule.\n$/);
    });

    it("fails at any depth, through a union, and in SDL that has no root", async () => {
      const deep = (added) => `type Query { u: U } union U = T type T { t: T, v: V } type V { id: ID, ${added} }`;
      expect(await changes(deep(""), deep("ssn: ID"))).toEqual(["open V.ssn"]);
      expect(await changes("type T { id: ID }", "type T { id: ID, ssn: ID }")).toEqual(["open T.ssn"]);
    });

    it("passes if its type's rule guards it, or if nobody comes to it", async () => {
      expect(await changes(schema("t: T", "", A), schema("t: T", "ssn: ID", A))).toEqual(["added T.ssn"]);
      expect(await changes(schema("f: Int", ""), schema("f: Int", "ssn: ID"))).toEqual(["added T.ssn"]);
    });

    it("passes if every way to it has a rule that comes with it", async () => {
      const older = "type Query { f: Int }";
      expect(await changes(older, schema(`f: Int, t: T ${A}`, ""))).toEqual(["added Query.t", "added T.id"]);
      expect(await changes(older, schema(`f: Int, t: T ${A}, u: T`, ""))).toContain("open T.id");
    });
  });

  it("sees a field return another type, whose open fields lay behind a rule", async () => {
    const schema = (returned, marks = "") => `type Query { me: ${returned}, users: [User] ${A} }
      type Profile { id: ID } type User { email: String ${marks} } union Either = Profile`;
    expect(await changes(schema("Profile"), schema("User"))).toEqual(["wider Query.me"]);
    expect((await diff(schema("Profile"), schema("User"))).out).toContain(
      "before: no rule, returns Profile\n  after:  no rule, returns User\n",
    );
    expect(await changes(schema("Profile", B), schema("User", B))).toEqual([]);
    expect(await changes(schema("Profile"), schema("[Profile]!"))).toEqual([]);
    expect(await changes(schema("Profile"), schema("Either"))).toEqual(["added Profile"]);
  });

  it("fails on a root field that is new and has no rule, public or not", async () => {
    const older = `type Query { f: Int } type Admin { wipe: Int }`;
    const newer = `schema { query: Query, mutation: Admin } type Admin { wipe: Int } type Query { f: Int, g: Int @public }`;
    expect(await changes(older, newer)).toEqual(["open Admin.wipe", "open Query.g"]);
  });

  const older = `type Query { f: Int ${A} ${B}, g: Int }`;
  const newer = `type Query { f: Int ${A}, g: Int ${B}, h: Int }`;

  it("says what is no longer needed", async () => {
    expect((await diff(older, newer)).out).toBe(`wider: Query.f
  before: "a" and "b"
  after:  "a"
  no longer needs: "b"
new root field with no rule: Query.h
  after:  no rule
narrower: Query.g
  before: no rule
  after:  "b"
Access widens: 1 wider, 1 new root field with no rule, 1 narrower.
`);
  });

  describe("in Markdown", () => {
    it("is a heading and a table", async () => {
      expect((await diff(older, newer, "--format markdown")).out.split("\n")).toEqual([
        "### Access widens: 1 wider, 1 new root field with no rule, 1 narrower",
        "",
        "| Change | Coordinate | Before | After |",
        "| --- | --- | --- | --- |",
        '| **wider** | `Query.f` | `"a" and "b"` | `"a"` |',
        "| **new root field with no rule** | `Query.h` |  | `no rule` |",
        '| narrower | `Query.g` | `no rule` | `"b"` |',
        "",
      ]);
    });

    it("keeps names and policies as text", async () => {
      const [name, policy] = ["`|\\|<img>&lt;[x](y)@team", "p\n# heading"];
      const rule = field(`name: ${JSON.stringify(name)}, orPolicy: ${JSON.stringify(policy)}`);
      const row = (await diff(rule, field(), "--format markdown")).out.split("\n")[4]!;
      const [, inner] = /^\| \*\*wider\*\* \| `Query.f` \| <code>((?:[a-z ]|&#\d+;)+)<\/code> \| `no rule` \|$/.exec(
        row,
      )!;
      const shown = inner!.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
      expect(shown).toBe(`${JSON.stringify(name)} or policy ${JSON.stringify(policy)}`);
    });

    it("fits a comment, with the gains first", async () => {
      const many = Array.from({ length: 5000 }, (_, index) => `f${index}: Int`);
      const { out } = await diff(field(`name: "a"`), `${field()} type A { ${many} }`, "--format markdown");
      expect(out.length).toBeLessThan(65_536);
      expect(out).toMatch(/1 wider, 5000 added[^]*\*\*wider\*\*[^]*Left out for length: \d+ more changes/);
    });
  });
});
