import { describe, expect, it } from "vitest";
import { diffAccess } from "../../src/cli/reports/diff.js";
import { summarize } from "../../src/cli/schema-summary.js";
import { storeOf } from "../model/build.js";
import { protect } from "../support/schemas.js";
import { changes, diff } from "./support.js";

const [A, B] = ["a", "b"].map((name) => `@permission(name: "${name}")`);

describe("diff, where a place switches to another type", () => {
  const profiles = (input, rule = "@permission(authenticated: true)") => `
    input ProfileInput { name: String, role: String ${A} } input UserInput { name: String, role: String }
    type Mutation { signUp(input: ProfileInput): ID, updateUser(input: UserInput): ID ${A}, updateMe(input: ${input}): ID ${rule} }`;

  it("names the input field that has lost its rule, and the way to it", async () => {
    expect(await diff(profiles("ProfileInput"), profiles("UserInput"))).toMatchObject({
      status: 1,
      out: `wider: UserInput.role
  before: "a", as ProfileInput.role
  after:  no rule, through Mutation.updateMe(input:)
  no longer needs: "a"
Access widens: 1 wider.
`,
    });
    expect(await changes(profiles("UserInput"), profiles("ProfileInput"))).toEqual(["narrower ProfileInput.role"]);
  });

  it("passes if the field asks as much", async () => {
    expect(await changes(profiles("ProfileInput", A), profiles("UserInput", A))).toEqual([]);
  });

  const types = `input I { x: Int ${A}, again: I } input J { x: Int, again: J } input More { x: Int ${A}, role: ID }
    input OfI { in: [I] } input OfJ { in: [J] } input Guarded { in: [J] ${A} }
    input Off { x: Boolean = false ${A} } input On { x: Boolean = true ${A} }
    enum E { V, W ${A} } enum F { V, W } enum All { V, W ${A}, PAY } scalar JSON`;
  // A rule on an input that no field takes is an error.
  const allTypes = Array.from(types.matchAll(/(?:input|enum) (\w+)/g), ([, name]) => `a${name}: ${name}`);
  const taking = (type) => `type Query { f(a: ${type}): Int, all(${allTypes}): Int } ${types}`;

  it.each([
    ["OfI", "OfJ", ["wider J.x"]],
    ["OfI", "Guarded", ["narrower Guarded.in"]],
    ["E", "F", ["wider F.W"]],
    ["Off", "On", ["wider On.x"]],
    ["I", "More", ["wider Query.f(a:)"]],
    ["E", "All", ["wider Query.f(a:)"]],
    ["Int", "F", ["wider Query.f(a:)"]],
    ["OfI", "JSON", ["wider Query.f(a:)"]],
    ["E", "String", ["wider Query.f(a:)"]],
    ["F", "String", []],
    ["I", "[I]", []],
  ])("compares what can be sent as %s and as %s", async (older, newer, expected) => {
    expect(await changes(taking(older), taking(newer))).toEqual(expected);
  });

  it("names what the new type brings with no rule", async () => {
    expect((await diff(taking("I"), taking("More"))).out).toContain("takes More\n  with no rule: More.role\n");
    expect((await diff(taking("I"), taking("More"), "--format markdown")).out).toContain("with no rule on More.role");
  });

  const returning = (type) => `type Query { f: ${type} } scalar JSON
    type T { id(by: ID ${A}): ID, pay: Int ${A} } type Same { id(by: ID ${A}): ID, pay: Int ${A} }
    type Other { pay: Int ${B} } type Lax { id(by: ID): ID } type More { id: ID, ssn: ID }
    type OfT { t: [T] } type OfOther { t: [Other] } type OfEither { t: [Either] }
    union Either = T | More union U = T union V = Other`;

  it.each([
    ["T", "Same", []],
    ["T", "Other", ["wider Other.pay"]],
    ["T", "Lax", ["wider Lax.id(by:)"]],
    ["OfT", "OfOther", ["wider Other.pay"]],
    ["OfT", "OfEither", ["wider Query.f"]],
    ["U", "V", ["wider Other.pay", "added Other", "removed T"]],
    ["T", "JSON", ["wider Query.f"]],
    ["T", "ID", []],
  ])("compares what can be received as %s and as %s", async (older, newer, expected) => {
    expect(await changes(returning(older), returning(newer))).toEqual(expected);
  });

  it("passes a new copy of a type, and fails on what it adds with no rule, at any depth", async () => {
    const older = `type Query { f: T, g: T } type T { id: ID, n: N ${A} } type N { id: ID }`;
    const newer = `${older.replace("f: T", "f: C")} type C { id: ID, n: N ${A} }`;
    expect(await changes(older, newer)).toEqual(["added C.id", "added C.n"]);
    const onlyCopy = (sdl) => sdl.replace("g: T", "");
    expect(await changes(onlyCopy(older), `${onlyCopy(newer)} extend type N { ssn: ID }`)).toContain("open N.ssn");
  });

  it("compares the fields of two root types", async () => {
    const schema = (root) => `schema { query: ${root} } type Q { id: ID, f: Int ${A} } type R { id: ID, f: Int ${B} }`;
    expect(await changes(schema("Q"), schema("R"))).toEqual(["wider R.f"]);
  });
});

describe("diff, where types are renamed", () => {
  const older = `schema { query: _Q } union _U = _X | _Y interface _N { id: ID }
    type _Q { t(i: _I!): _T, u: [_U] }
    type _T implements _N @key(fields: "id") { id: ID, pay(e: _E = W): Int ${A} }
    type _X { id: ID } type _Y { id: ID @permission(authenticated: true) }
    input _I { id: ID! @permission(policy: "owns"), role: ID ${B} } enum _E { V, W @permission(name: "w") }`;
  const newer = older.replaceAll("_", "New");

  it("sees no change if they keep their rules", async () => {
    expect(await changes(older, newer)).toEqual([]);
  });

  it.each([
    [A, "", ["wider NewT.pay"]],
    [B, "", ["wider NewI.role"]],
    [`@permission(name: "w")`, "", ["wider NewE.W"]],
    ["@permission(authenticated: true)", "", ["wider NewY.id"]],
    ["type NewT implements", "extend type NewT { ssn: ID } type NewT implements", ["open NewT.ssn"]],
    ["type NewX { id: ID }", "type NewX { ssn: ID }", ["open NewX", "open NewX.ssn", "removed _X", "removed _X.id"]],
  ])("sees %s become %j beside it", async (from, to, expected) => {
    expect(await changes(older, newer.replace(from, to))).toEqual(expected);
  });

  it("fails if live rules could be stored under the old name", () => {
    const liveRules = { store: storeOf(() => []), on: ["*.pay"] };
    const summary = (name) =>
      summarize(protect(`type Query { t: ${name} } type ${name} { pay: Int }`, {}, { liveRules }));
    expect(diffAccess(summary("Old"), summary("New")).changes).toMatchObject([
      { change: "wider", coordinate: "New.pay", before: "no rule, takes live rules, as Old.pay" },
    ]);
  });
});
