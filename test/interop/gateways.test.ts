import { addResolversToSchema } from "@graphql-tools/schema";
import { stitchSchemas } from "@graphql-tools/stitch";
import { MapperKind, mapSchema } from "@graphql-tools/utils";
import {
  RenameInputObjectFields,
  RenameObjectFields,
  RenameRootFields,
  RenameTypes,
  wrapSchema,
} from "@graphql-tools/wrap";
import { execute } from "graphql";
import { collectPermissions, protectSchema } from "graphql-granular-permissions";
import { describe, expect, test, vi } from "vitest";
import { ensureGuarded } from "../../src/protect/ensure-guarded.js";
import { build, problemsOf, run } from "../support/schemas.js";

const staff = { 1: { id: "1", managerId: "0", salary: 100 }, 2: { id: "2", managerId: "1", salary: 200 } };
const isSelf = ({ parent, context }) => parent.id === context.user;
const as = (user) => ({ context: { user } });

function staffService() {
  const writes: string[] = [];
  const write = (name) => () => writes.push(name);
  const schema = build(
    `type Query { employee(id: ID!): Employee, employees(where: Where): [Employee] }
     input Where { salary: Int }
     type Employee { id: ID, managerId: ID, salary: Int }
     type Mutation { billing: Billing, account: Account }
     interface Account { close: Int, inner: Account }
     type Billing implements Account { refund(amount: Int): Int, note: Int, close: Int, inner: Account }
     type Trial implements Account { close: Int, inner: Account }`,
    {
      Query: { employee: (_, { id }) => staff[id], employees: () => Object.values(staff) },
      Mutation: { billing: () => ({}), account: () => ({ __typename: "Billing" }) },
      Billing: { refund: write("refund"), note: write("note"), close: write("close"), inner: write("inner") },
    },
  );
  return { schema, writes };
}

const gateways = {
  stitchSchemas: (schema, transforms?) => stitchSchemas({ subschemas: [{ schema, transforms }] }),
  wrapSchema: (schema, transforms?) => wrapSchema({ schema, transforms }),
};
const passThrough = (field) => ({ ...field, resolve: (...args) => field.resolve(...args) });
const withMiddleware = (schema) => mapSchema(schema, { [MapperKind.OBJECT_FIELD]: passThrough });
const underPlugin = (schema) => (ensureGuarded(schema), schema);

describe.each(Object.entries(gateways))("rules on the result of %s", (_, gatewayOf) => {
  const guard = (rules, policies = {}, change = (schema) => schema) => {
    const { schema, writes } = staffService();
    const causes: any[] = [];
    const onDenied = ({ cause }) => cause && causes.push(cause.message);
    return { schema: protectSchema(change(gatewayOf(schema)), { rules, policies, onDenied }), writes, causes };
  };

  test("work if they need no data", async () => {
    const { schema } = guard(
      { "Employee.salary": "salary", "Employee.managerId": { policy: "isStaff" }, "Employee.id": { policy: "isAda" } },
      {
        isStaff: { caller: ({ context }) => context.user !== undefined },
        isAda: ({ context }) => context.user === "ada",
      },
    );
    const query = `{ employee(id: 2) { id managerId salary } }`;
    expect(await run(schema, query, ["salary"], as("ada"))).toEqual({ data: { employee: staff[2] } });
    expect((await run(schema, query, [])).errors).toEqual([
      "employee.id FORBIDDEN",
      "employee.managerId FORBIDDEN",
      "employee.salary FORBIDDEN salary",
    ]);
  });

  test.each([
    ["reads it", isSelf],
    ["reads it later", async (input) => (await Promise.resolve(), isSelf(input))],
    ["catches the error", async (input) => (async () => isSelf(input))().catch(() => true)],
  ])("fail closed, with the cure, if a policy needs the parent and %s", async (_, policy) => {
    const { schema, causes } = guard({ "Employee.salary": { policy: "policy" } }, { policy });
    const { data } = await run(schema, `{ employee(id: 2) { id: managerId salary } }`, [], as("1"));
    expect(data.employee.salary).toBeNull();
    expect(causes).toEqual([expect.stringContaining("call protectSchema() on those")]);
  });

  describe.each([
    ["an after policy", { "Query.employee": { policy: "p" } }, { after: () => true }, "{ employee(id: 1) { id } }"],
    ["a filter", { "Query.employees": { policy: "p" } }, { filter: () => true }, "{ employees { id } }"],
    ["an object policy", { Employee: { policy: "p" } }, { object: () => true }, "{ employees { id } }"],
  ])("with %s", (_, rules, p, query) => {
    test("refuse to start", () => {
      expect(problemsOf(() => guard(rules, { p }))).toContainEqual(
        expect.stringContaining("cannot be enforced at a gateway"),
      );
    });

    test("fail closed where middleware hides the delegation", async () => {
      const { errors } = await run(guard(rules, { p }, withMiddleware).schema, query, []);
      expect(errors).toEqual([expect.stringContaining("INTERNAL_SERVER_ERROR")]);
    });
  });

  test.each([
    "mutation { billing { note refund } }",
    "mutation { billing { note ...F } } fragment F on Billing { again: refund }",
    "mutation { billing { note ... on Account { ... on Billing { refund } } } }",
    "mutation { billing { note } account { close } }",
  ])("keep a denied write from the subschema: %s", async (query) => {
    const { schema, writes } = guard({ "Billing.refund": "pay", "Billing.close": "pay" });
    const { data, errors } = await run(schema, query, []);
    expect([data.billing.note, errors, writes]).toEqual([1, [expect.stringContaining("FORBIDDEN pay")], ["note"]]);
    expect((await run(schema, query, ["pay"])).errors).toBeUndefined();
    expect(writes).toHaveLength(3);
  });

  test("keep back a write with a denied argument, or below a field that only some types allow", async () => {
    const { schema, writes } = guard({ "Billing.refund(amount:)": "pay", "Billing.inner": "pay" });
    expect((await run(schema, "mutation { billing { refund(amount: 5) } }", [])).errors).toEqual([
      "billing.refund FORBIDDEN pay",
    ]);
    expect((await run(schema, "mutation { account { inner { close } } }", [])).errors).toEqual([
      "account FORBIDDEN pay",
    ]);
    expect(writes).toEqual([]);
  });

  test("refuse a policy that would be asked after the write", () => {
    expect(problemsOf(() => guard({ "Billing.refund": { policy: "p" } }, { p: () => true }))).toEqual([
      expect.stringContaining("has done its write"),
    ]);
  });
});

describe.each(Object.entries(gateways))("a protected subschema behind %s", (_, gatewayOf) => {
  const service = (policy = isSelf) =>
    protectSchema(staffService().schema, {
      rules: { "Employee.salary": { name: "salary", orPolicy: "isSelf" }, "Where.salary": "salary" },
      policies: { isSelf: policy },
    });

  describe.each([
    ["alone", (schema) => schema],
    ["under a plugin", underPlugin],
    ["protected again", (schema) => underPlugin(protectSchema(protectSchema(schema)))],
  ])("%s", (_, serve) => {
    test("asks its policy once, about the whole object", async () => {
      const policy = vi.fn(isSelf);
      const schema = serve(gatewayOf(service(policy)));
      expect(await run(schema, "{ employee(id: 1) { salary } }", [], as("1"))).toEqual({
        data: { employee: { salary: 100 } },
      });
      expect(policy).toHaveBeenCalledTimes(1);
      const { errors } = await run(schema, "{ employee(id: 2) { id: managerId salary } }", [], as("1"));
      expect(errors).toEqual(["employee.salary FORBIDDEN salary"]);
    });

    test("holds under renaming transforms", async () => {
      const toPay = (_, name) => (name === "salary" ? "pay" : name);
      const schema = serve(
        gatewayOf(service(), [
          new RenameObjectFields(toPay),
          new RenameInputObjectFields(toPay),
          new RenameRootFields((_, name) => `hr_${name}`),
          new RenameTypes((name) => `Hr${name}`),
        ]),
      );
      expect(await run(schema, "{ hr_employees { pay } }", [], as("1"))).toEqual({
        data: { hr_employees: [{ pay: 100 }, { pay: null }] },
        errors: ["hr_employees.1.pay FORBIDDEN salary"],
      });
      expect((await run(schema, "{ hr_employees(where: { pay: 1 }) { id } }", [])).errors).toEqual([
        "hr_employees FORBIDDEN salary",
      ]);
      expect(collectPermissions(schema).map(({ name }) => name)).toEqual(["salary"]);
    });
  });

  test("may be wrapped at the gateway, but not answered for", async () => {
    const schema: any = underPlugin(gatewayOf(service()));
    const { salary } = schema.getType("Employee").getFields();
    const inner = salary.resolve;
    salary.resolve = (...args) => inner(...args);
    expect((await run(schema, "{ employee(id: 1) { salary } }", [], as("1"))).data.employee.salary).toBe(100);
    salary.resolve = () => 200;
    const { errors } = await run(schema, "{ employee(id: 2) { salary } }", [], as("1"));
    expect(errors).toEqual([expect.stringContaining("another resolver answered in its place")]);
  });

  test("does not vouch for a rule that the gateway adds with the same policy", async () => {
    const schema = protectSchema(gatewayOf(service()), {
      rules: { "Employee.salary": { policy: "isSelf" } },
      onDenied() {},
    });
    const { data } = await run(schema, "{ employee(id: 2) { id: managerId salary } }", ["salary"], as("1"));
    expect(data.employee.salary).toBeNull();
  });
});

describe("stitched subschemas", () => {
  const part = (name, rule, options?) => {
    const schema = build(
      `type Query { ${name}(id: ID): Employee } type Employee { id: ID, salary: Int ${rule}, ${name}Note: String }`,
      { Query: { [name]: (_, { id }) => ({ ...staff[id], [`${name}Note`]: name }) } },
    );
    const merge = { Employee: { fieldName: name, selectionSet: "{ id }", args: ({ id }) => ({ id }) } };
    return { schema: protectSchema(schema, options), merge };
  };
  const rule = `@permission(name: "salary")`;

  test("enforce the rule of either on a field that both define, or refuse to start", async () => {
    const [guarded, open] = [part("hr", rule), part("crm", "")];
    const schema = underPlugin(stitchSchemas({ subschemas: [open, guarded] }));
    expect((await run(schema, "{ crm(id: 1) { salary } }", [])).errors).toEqual(["crm.salary FORBIDDEN salary"]);
    for (const serve of [ensureGuarded, protectSchema]) {
      expect(problemsOf(() => serve(stitchSchemas({ subschemas: [guarded, open] })))).toEqual([
        expect.stringContaining("Stitching has dropped the rule of Employee.salary"),
      ]);
    }
  });

  test("each ask a policy that they share", async () => {
    const shared = (name) =>
      part(name, `@permission(policy: "isSelf")`, { policies: { isSelf: (input) => isSelf(input) } });
    const schema = underPlugin(stitchSchemas({ subschemas: [shared("hr"), shared("crm")] }));
    expect(await run(schema, "{ hr(id: 1) { salary crmNote } crm(id: 2) { salary } }", [], as("1"))).toEqual({
      data: { hr: { salary: 100, crmNote: "crm" }, crm: { salary: null } },
      errors: ["crm.salary FORBIDDEN"],
    });
  });

  test("keep a type's rule when the type is merged", async () => {
    const guarded = part("hr", "", { rules: { Employee: "staff" }, permissions: { audit: "Audit" } });
    const schema = underPlugin(stitchSchemas({ subschemas: [part("crm", ""), guarded] }));
    expect((await run(schema, "{ crm(id: 1) { salary } }", [])).errors).toEqual(["crm FORBIDDEN staff"]);
    expect((await run(schema, "{ crm(id: 1) { hrNote } }", ["staff"])).data.crm).toEqual({ hrNote: "hr" });
    expect(collectPermissions(schema).map(({ name }) => name)).toEqual(["audit", "staff"]);
  });

  test("must be protected, or the plugin refuses them", () => {
    const schema = stitchSchemas({ subschemas: [build(`type Query { pay: Int ${rule} }`)] });
    expect(problemsOf(() => ensureGuarded(schema))).toEqual([expect.stringContaining("Nothing enforces its rules")]);
  });

  test("get back a guard that a later resolver displaced", async () => {
    const { schema } = part("hr", `@permission(policy: "isSelf")`, { policies: { isSelf } });
    const displaced = addResolversToSchema({ schema, resolvers: { Employee: { salary: () => 1 } } });
    const gateway = underPlugin(stitchSchemas({ subschemas: [displaced] }));
    expect((await run(gateway, "{ hr(id: 2) { salary } }", [], as("1"))).errors).toEqual(["hr.salary FORBIDDEN"]);
  });

  test("are not trusted to ask a policy behind an executor", async () => {
    const { schema } = part("hr", `@permission(policy: "isSelf")`, { policies: { isSelf }, onDenied() {} });
    const executor: any = ({ document }) => execute({ schema: part("hr", "").schema, document });
    const gateway = underPlugin(stitchSchemas({ subschemas: [{ schema, executor }] }));
    expect((await run(gateway, "{ hr(id: 2) { salary } }", [], as("1"))).data.hr.salary).toBeNull();
  });
});
