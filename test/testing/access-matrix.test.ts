import { accessMatrix } from "graphql-granular-permissions/testing";
import { describe, expect, it } from "vitest";
import { build, protect } from "../support/schemas.js";

const sdl = `
  type Query {
    hello: String
    staff(order: Order, fired: Boolean @permission(name: "hr")): [Employee] @permission(name: "staff:read")
    search: [Result]
  }
  enum Order { NAME, SALARY @permission(name: "salary:read") }
  union Result = Employee | Memo
  type Memo @permission(authenticated: true) { text: String @permission(policy: "isSelf") }
  type Employee { salary: Int @permission(name: "salary:read", orPolicy: "isSelf"), secret: Int }`;
const schema = protect(sdl, {}, { policies: { isSelf: () => true }, rules: { "Employee.secret": "deny" } });

describe("accessMatrix", () => {
  it("reads as a table of every field, and of the other places that have rules", () => {
    const callers = { anonymous: null, clerk: ["staff:read"], payroll: "salary:read", hr: "staff:read salary:read hr" };
    expect(String(accessMatrix(schema, callers))).toBe(`\
anonymous  clerk    payroll  hr       coordinate
policy     policy   allowed  allowed  Employee.salary
denied     denied   denied   denied   Employee.secret
denied     allowed  allowed  allowed  Memo
denied     policy   policy   policy   Memo.text
denied     denied   denied   allowed  Order.SALARY
allowed    allowed  allowed  allowed  Query.hello
allowed    allowed  allowed  allowed  Query.search
denied     allowed  denied   allowed  Query.staff
denied     denied   denied   allowed  Query.staff(fired:)`);
  });

  it("is plain data too, for a schema that is not protected yet, and can be filtered", () => {
    const matrix = accessMatrix(build(sdl), { clerk: [] }, { filter: (at) => at.startsWith("Employee.") });
    expect(matrix).toEqual({
      rows: { "Employee.salary": { clerk: "policy" }, "Employee.secret": { clerk: "allowed" } },
    });
  });

  it("denies a field to a caller who may not send what it requires", () => {
    const required = build(`
      type Query { a(y: Int! @permission(name: "hr")): Int, b(i: I!): Int, c(i: [I!]!): Int }
      input I { x: Int! @permission(name: "hr"), other: Int }`);
    expect(String(accessMatrix(required, { clerk: [], hr: ["hr"] }))).toBe(`\
clerk    hr       coordinate
denied   allowed  I.x
denied   allowed  Query.a
denied   allowed  Query.a(y:)
denied   allowed  Query.b
allowed  allowed  Query.c`);
  });

  it.each([
    [{}, {}, "at least one named caller"],
    [["staff:read"], {}, "at least one named caller"],
    [{ clerk: 7 }, {}, `caller "clerk": Authorities must be`],
    [{ clerk: Promise.resolve([]) }, {}, "but got a promise"],
    [{ clerk: [] }, { filter: "Query.*" }, `"filter" to be a function`],
  ])("refuses the callers %j with %j", (callers, options, message) => {
    expect(() => accessMatrix(schema, callers as any, options as any)).toThrow(message);
  });
});
