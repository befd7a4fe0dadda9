import { collectPermissions } from "graphql-granular-permissions";
import { describe, expect, it } from "vitest";
import { COMMAND_DETAILS } from "../../src/cli/details.js";
import { summarize } from "../../src/cli/schema-summary.js";
import { build, protect } from "../support/schemas.js";
import { cli, onSdl } from "./support.js";

const staff = `type Query {
  employees(filter: Filter): [Employee] @permission(name: "employee:read", description: "See the staff list")
  search: [Result] @public
}
interface Person @permission(authenticated: true) { name: String }
type Employee implements Person {
  name: String
  salary: Int @permission(name: "salary:read", orPolicy: "isSelf")
}
union Result = Employee
input Filter { and: [Filter], order: Order }
enum Order { NAME, SALARY @permission(anyOf: ["salary:read", "audit"]) }`;

describe("the program", () => {
  it.each(["", "list", "explain", "check", "diff", "types", "sync", "prune"])(
    "has examples in `%s --help`",
    async (name) => {
      const { status, out } = await cli(`${name} --help`);
      expect(status).toBe(0);
      expect(out).toContain(`Examples:\n  graphql-permissions ${name}`);
    },
  );

  it.each(Object.entries(COMMAND_DETAILS))("has the edge cases in `%s --help`", async (name, details) => {
    expect((await cli(`${name} --help`)).out).toContain(details);
  });

  it.each([
    ["", "Usage:"],
    ["lsit x", "Did you mean list?"],
    ["list", "missing required argument"],
    ["check x --strickt", "Did you mean --strict?"],
    ["explain x", "missing required argument 'coordinate'"],
    ["diff a b c", "too many arguments"],
    ["diff a b --format html", "Allowed choices are text, markdown, json"],
    ["diff a b --format markdown --json", "cannot be used with"],
  ])("exits with 2 for `%s`", async (args, message) => {
    expect(await cli(args)).toEqual({ status: 2, out: "", err: expect.stringContaining(message) });
  });

  it.each(["list s.graphql", "explain s.graphql Query.a", "types s.graphql", "diff s.graphql s.graphql"])(
    "refuses `%s` where a rule has a mistake",
    async (args) => {
      const result = await onSdl(`type Query { a: Int @permission(nam: "a") }`, args);
      expect(result).toEqual({ status: 2, out: "", err: expect.stringContaining("s.graphql:1:21: error: Query.a:") });
    },
  );
});

describe("list", () => {
  it("shows each permission with its description and places", async () => {
    expect((await onSdl(staff, "list s.graphql")).out).toBe(`audit
  Order.SALARY
employee:read  See the staff list
  Query.employees
salary:read
  Employee.salary
  Order.SALARY
`);
  });

  it("prints the result of collectPermissions as JSON", async () => {
    expect(JSON.parse((await onSdl(staff, "list s.graphql --json")).out)).toEqual(collectPermissions(build(staff)));
  });

  it("sends no control character to the terminal, and loses none in JSON", async () => {
    const sdl = String.raw`type Query { a: Int @permission(name: "a\u202e", description: "x\u001b[2J\ny\u009b") }`;
    expect((await onSdl(sdl, "list s.graphql")).out).toBe("a\\u202e  x\\u001b[2J y\\u009b\n  Query.a\n");
    expect(JSON.parse((await cli("list s.graphql --json")).out)).toEqual(collectPermissions(build(sdl)));
  });
});

describe("explain", () => {
  it("shows the effective rule and where each part was declared", async () => {
    expect((await onSdl(staff, "explain s.graphql Employee.salary")).out)
      .toBe(`Employee.salary: signed in and ("salary:read" or policy isSelf)
  signed in  from @permission on Person, s.graphql:5:18
  "salary:read" or policy isSelf  from @permission on Employee.salary, s.graphql:8:15
`);
  });

  it("shows the rules of inputs at any depth, and of withheld objects", async () => {
    const further = async (coordinate) =>
      JSON.parse((await onSdl(staff, `explain s.graphql ${coordinate} --json`)).out).further;
    expect(await further("Query.employees")).toMatchObject([
      { coordinate: "Order.SALARY", kind: "enumValue", rule: `"salary:read" or "audit"` },
    ]);
    expect(await further("Query.search")).toMatchObject([
      { coordinate: "Employee", kind: "object", parts: [{ declaredOn: "Person", position: { line: 5 } }] },
    ]);
    expect((await cli("explain s.graphql Query.search")).out).toMatch(/^Query.search: no rule \(marked public\)/);
  });

  it("points from an interface's field to those that implement it", async () => {
    expect((await onSdl(staff, "explain s.graphql Person.name")).err).toContain("Explain Employee.name.");
  });

  it("suggests a near match for an unknown coordinate", async () => {
    expect(await onSdl(staff, "explain s.graphql Employee.salry")).toMatchObject({
      status: 2,
      err: expect.stringContaining(`Did you mean "Employee.salary"?`),
    });
  });
});

describe("check", () => {
  async function findings(sdl) {
    const { errors, warnings } = JSON.parse((await onSdl(sdl, "check s.graphql --json")).out);
    return [...errors, ...warnings].map(({ code, coordinate, message }) => `${code} ${coordinate ?? message}`);
  }

  it("passes a sound schema, whose policies it cannot know", async () => {
    expect(await onSdl(staff, "check s.graphql --strict")).toEqual({
      status: 0,
      out: "0 errors, 0 warnings.\n",
      err: "",
    });
  });

  it("fails on every mistake in the rules at once", async () => {
    const sdl = `type Query { a: Int @permission(name: "a b"), b: Int @permission }\nscalar S @permission(name: "s")`;
    expect(await findings(sdl)).toEqual(["invalid-rule Query.a", "invalid-rule Query.b", "invalid-rule S"]);
    expect((await cli("check s.graphql")).status).toBe(1);
  });

  it.each([
    ["type Query { a: Missing }", `Unknown type "Missing"`],
    ["type Query { a: Int, a: Int }", "can only be defined once"],
    ["type Query { a: Int } extend type Query { a: ID }", "can only be defined once"],
    ["type Query @deprecated { a: Int }", "may not be used on OBJECT"],
    ["type Query { a: Int @deprecated(reason: 1) }", "invalid value"],
    ["type Query implements I @public { a: Int } interface I { b: Int }", "I.b expected"],
    [
      `directive @permission(name: String!) on FIELD_DEFINITION type Query { a: Int @permission(policy: "p") }`,
      "policy",
    ],
  ])("fails on the invalid schema %s", async (sdl, message) => {
    const { status, out } = await onSdl(sdl, "check s.graphql");
    expect(status).toBe(1);
    expect(out).toMatch(/^s\.graphql:1:\d+: error: /);
    expect(out).toContain(message);
  });

  it("warns of open root fields, and fails on that only with --strict", async () => {
    const sdl = `schema { query: Q, mutation: M, subscription: S }
      type Q { open: Int, meant: Int @public, guarded: Int @permission(name: "a"), withheld: T, _service: Int }
      type M { open(a: Int @permission(name: "a")): Int }
      type S @public { meant: Int }
      type T @permission(name: "a") { id: ID }`;
    expect(await findings(sdl)).toEqual(["open-root-field Q.open", "open-root-field M.open"]);
    expect((await cli("check s.graphql")).status).toBe(0);
    expect((await cli("check s.graphql --strict")).status).toBe(1);
  });

  it("warns of open entities in a subgraph that has no Query type", async () => {
    const sdl = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key"])
      type Open @key(fields: "id") { id: ID!, pay: Int @permission(name: "a") }
      extend type Extended @key(fields: "id") @key(fields: "sku") { id: ID! @external, sku: ID! }
      type Guarded @key(fields: "id") @permission(name: "a") { id: ID @public, pay: Int }
      type Meant @key(fields: "id") @public { id: ID! }
      type Stub @key(fields: "id", resolvable: false) { id: ID! }`;
    expect(await findings(sdl)).toEqual(["open-entity Open", "open-entity Extended"]);
  });

  describe("of inputs that are named like a guarded field", () => {
    const RULE = `@permission(name: "salary:read")`;
    const schema = (inputs, way = "@public") => `type Query { all(where: Where, by: Order): [Employee] ${way} }
      type Employee @permission(name: "staff") { name: String, baseSalary: Int ${RULE}, band: Band } enum Band { BASE_SALARY }
      ${inputs}`;
    const open = `input Where { and: [Where], name: String, baseSalary: Int, base_salary_not_in: [Int], minBaseSalary: Int, baseSalaryCurrency: ID }
      enum Order { NAME, BASE_SALARY, baseSalary_DESC }`;

    it("warns of those with no rule, and names the pattern that cures it", async () => {
      expect(await findings(schema(open))).toEqual(
        [
          "Where.baseSalary",
          "Where.base_salary_not_in",
          "Where.minBaseSalary",
          "Order.BASE_SALARY",
          "Order.baseSalary_DESC",
        ].map((at) => `open-input ${at}`),
      );
      expect((await cli("check s.graphql")).out).toMatch(
        /:3:\d+: warning: Where.baseSalary: .*Employee.baseSalary.*"input \*.baseSalary"/,
      );
    });

    it("is silent where the input has a rule, or every way to send it asks for the field's", async () => {
      expect(
        await findings(schema(`input Where { baseSalary: Int ${RULE} } enum Order { BASE_SALARY ${RULE} }`)),
      ).toEqual([]);
      expect(await findings(schema(open, RULE))).toEqual([]);
      expect(await findings(schema(open, `@permission(name: "other")`))).toHaveLength(5);
    });

    it("counts a pattern that names the field, and none that covers its whole type", () => {
      const sdl =
        "type Query { all(where: Where): [T] @public } type T { id: ID, pay: Int } input Where { id: ID, pay: Int }";
      const { warnings } = summarize(protect(sdl, {}, { rules: { "*.pay": "pay", "T.*": "staff" } }));
      expect(warnings.map(({ coordinate }) => coordinate)).toEqual(["Where.pay"]);
    });

    it("leaves out those that --ignore names", async () => {
      const sdl = schema("input Where { baseSalary: Int } enum Order { BASE_SALARY }");
      expect((await onSdl(sdl, "check --strict --ignore Where.baseSalary s.graphql")).status).toBe(1);
      expect((await cli("check --strict --ignore Where.baseSalary --ignore Order.BASE_SALARY s.graphql")).status).toBe(
        0,
      );
    });
  });

  it.each([
    ["f: Int", "after", ["Payload", "Receipt.total"]],
    ["receipt: Receipt", "after", ["Payload"]],
    ["f: Int", "before", []],
  ])("beside { %s }, warns of %s policies that only mutations lead to: %j", (query, form, expected) => {
    const sdl = `type Query @public { ${query} } type Mutation @public { pay: Result } union Result = Payload
      type Payload @permission(policy: "p") { ok: Boolean, receipt: Receipt }
      type Receipt { total: Int @permission(name: "a", orPolicy: "p") }`;
    const p = form === "after" ? { after: () => true } : () => true;
    const { warnings } = summarize(protect(sdl, {}, { policies: { p } }));
    expect(warnings.map(({ code, coordinate }) => `${code} ${coordinate}`)).toEqual(
      expected.map((at) => `policy-after-write ${at}`),
    );
  });

  it("warns of the non-null fields that a denial can strike", async () => {
    const sdl = `type Query @public { root: Secret!, items: [U]!, strictItems: [U!]!, nullable: [Secret!] }
      union U = Secret
      type Secret @permission(name: "a") { id: ID!, more: ID! @permission(name: "b") }
      type Partly @permission(name: "a") { id: ID!, name: ID! @public }
      type Sent { f(a: Int @permission(name: "a")): ID! }`;
    expect(await findings(sdl)).toEqual(
      ["Query.root", "Query.strictItems", "Secret.more", "Partly.id", "Sent.f"].map((at) => `guarded-non-null ${at}`),
    );
  });

  it("warns of names that differ only in case or separator", async () => {
    const names = ["post:read", "Post:Read", "post.read", "POST_READ", "postRead", "post:reads", "post:read"];
    const fields = names.map((name, index) => `f${index}: Int @permission(name: "${name}")`);
    expect(await findings(`type Query { ${fields} }`)).toEqual([1, 2, 3, 4].map((n) => `similar-names Query.f${n}`));
  });

  it("warns of a misspelt @permission among unknown directives", async () => {
    const sdl = `type T { a: Int @permision(name: "a") @policy(policies: []) @version @shareable }`;
    expect(await findings(sdl)).toEqual([expect.stringMatching(/^similar-directive @permision is unknown/)]);
  });
});
