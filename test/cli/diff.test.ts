import { describe, expect, it } from "vitest";
import { cli, inFolder } from "./support.js";

function diff(older, newer, options = "") {
  inFolder({ "old.graphql": older, "new.graphql": newer });
  return cli(`diff old.graphql new.graphql ${options}`);
}

async function changes(older, newer) {
  const { status, out } = await diff(older, newer, "--json");
  const report = JSON.parse(out);
  const found = report.changes.map(({ change, coordinate }) => `${change} ${coordinate}`);
  expect(report.widens).toBe(found.some((line) => /^(wider|open) /.test(line)));
  expect(status).toBe(Number(report.widens));
  return found;
}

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

  it("lists new and removed fields, and passes them", async () => {
    const older = `type Query { t: T, gone(a: Int): Int } type T { id: ID }`;
    const newer = `type Query { t: T, fresh: Int ${A} } type T { id(a: Int ${B}): ID, more: Int }`;
    expect(await changes(older, newer)).toEqual([
      "added Query.fresh",
      "added T.id(a:)",
      "added T.more",
      "removed Query.gone",
    ]);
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
