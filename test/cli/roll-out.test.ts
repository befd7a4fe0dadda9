import { describe, expect, it } from "vitest";
import { explanationLines } from "../../src/cli/output/text.js";
import { diffAccess } from "../../src/cli/reports/diff.js";
import { explain } from "../../src/cli/reports/explain.js";
import { summarize } from "../../src/cli/schema-summary.js";
import { accessMatrix } from "../../src/testing/index.js";
import { protect } from "../support/schemas.js";

const A = `@permission(name: "a")`;
const mask = () => "…";
// A module's summary comes from another process, where no function can follow it.
const summary = (sdl, options = {}) => structuredClone(summarize(protect(sdl, {}, options)));
const changes = (older, newer) => diffAccess(older, newer).changes.map((each) => `${each.change} ${each.coordinate}`);
const warnings = (...given: [string, object?]) =>
  summary(...given).warnings.map((each) => `${each.code} ${each.coordinate}`);

describe("whenDenied", () => {
  const sdl = `type Query { t: T @public } type T { email: String ${A} }`;
  const giving = (standIn, text = sdl, at = "T.email") => summary(text, { whenDenied: { [at]: standIn } });

  it("fails diff as a new function, and only so", () => {
    for (const older of [summary(sdl), giving(null), summary("type Query { t: T } type T { _: ID }")]) {
      expect(diffAccess(older, giving(mask)).changes[0]).toMatchObject({
        change: "wider",
        coordinate: "T.email",
        after: `"a", whenDenied function`,
      });
    }
    expect(changes(giving(mask), giving(null))).toEqual(["narrower T.email"]);
    expect(changes(summary(sdl), giving(null))).toEqual([]);
    expect(changes(giving(mask), giving(mask, sdl.replace(/\bT\b/g, "U"), "U.email"))).toEqual([]);
  });

  it("fails diff where a field switches to a type that has a function", () => {
    const schema = (type) => `type Query { t: ${type} } type T { email: String ${A} } type U { email: String ${A} }`;
    expect(changes(giving(mask, schema("U")), giving(mask, schema("T")))).toEqual(["wider T.email"]);
  });

  it("keeps a rule from closing what lies behind its field", () => {
    const behind = (fields, whenDenied) =>
      summary(`type Query { t: T } type T { ${fields} }`, { rules: { "Query.t": "deny" }, whenDenied });
    const adding = (whenDenied) => changes(behind("id: ID", whenDenied), behind("id: ID, ssn: ID", whenDenied));
    expect([adding({}), adding({ "Query.t": mask })]).toEqual([["added T.ssn"], ["open T.ssn"]]);

    const nested = `type Query { t: T ${A} } type T { id: ID! ${A} }`;
    expect(warnings(nested)).toEqual([]);
    expect(warnings(nested, { whenDenied: { "Query.t": mask } })).toEqual(["guarded-non-null T.id"]);
  });

  it("spares a non-null field its warning, unless an input can be refused", () => {
    const nonNull = `type Query { f: String! ${A}, g(x: Int ${A}): String! ${A} }`;
    expect(warnings(nonNull, { whenDenied: { "Query.*": mask } })).toEqual(["guarded-non-null Query.g"]);
  });

  it("is explained", () => {
    expect(explain(giving(null), "T.email").whenDenied).toBe("null");
    expect(explanationLines(explain(giving(mask), "T.email")).at(-1)).toBe(
      "  A denied caller gets what a whenDenied function returns, and no error.",
    );
  });
});

describe("shadow rules", () => {
  const sdl = `type Query { f(i: I): U, g: Int @permission(name: "post:read") } input I { x: Int } union U = T type T { id: ID }`;
  const rules = { "Query.f": "post.read", "Query.f(i:)": "x", "input I.x": "x", T: "t" };
  const shadow = { rules, onDenied: () => undefined };

  it("are explained apart from the rule, and their permissions are listed", () => {
    expect(explanationLines(explain(summary(sdl, { shadow }), "Query.f")).filter(Boolean)).toEqual([
      "Query.f: no rule",
      `  not enforced: "post.read"  from shadow.rules["Query.f"] on Query.f`,
      "To send Query.f(i:), also: no rule",
      `  not enforced: "x"  from shadow.rules["Query.f(i:)"] on Query.f(i:)`,
      "For each T that it returns, also: no rule",
      `  not enforced: "t"  from shadow.rules["T"] on T`,
      "To send I.x, also: no rule",
      `  not enforced: "x"  from shadow.rules["input I.x"] on I.x`,
    ]);
    expect(summary(sdl, { shadow }).permissions.map(({ name }) => name)).toEqual(["post.read", "post:read", "t", "x"]);
  });

  it("leave a field open to check, which compares their names with the others", () => {
    expect(warnings(sdl, { shadow })).toEqual(["open-root-field Query.f", "similar-names Query.f"]);
  });

  it("are no rules to diff", () => {
    const tried = summary(sdl, { shadow });
    expect(changes(summary(sdl), tried)).toEqual([]);
    expect(changes(summary("type Query { g: Int }"), tried)).toContain("open Query.f");
    expect(diffAccess(summary(sdl, { rules }), tried).changes).toContainEqual(
      expect.objectContaining({ change: "wider", coordinate: "Query.f", after: `no rule, shadow rule "post.read"` }),
    );
  });

  it("are marked in the access matrix, as whenDenied is, and change no cell", () => {
    const schema = protect(sdl, {}, { shadow, whenDenied: { "Query.g": null } });
    expect(String(accessMatrix(schema, { nobody: [] })).split("\n")).toEqual([
      "nobody   coordinate",
      "allowed  I.x (has shadow rules)",
      "allowed  Query.f (has shadow rules)",
      "allowed  Query.f(i:) (has shadow rules)",
      "denied   Query.g (whenDenied null)",
      "allowed  T (has shadow rules)",
      "allowed  T.id (has shadow rules)",
    ]);
  });
});
