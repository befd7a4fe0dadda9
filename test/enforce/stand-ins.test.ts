import { stitchSchemas } from "@graphql-tools/stitch";
import { defaultCreateProxyingResolver, wrapSchema } from "@graphql-tools/wrap";
import { OperationTypeNode, parse, printSchema, subscribe } from "graphql";
import { accessOf, protectSchema, visibleSchema } from "graphql-granular-permissions";
import { permissionsPlugin } from "graphql-granular-permissions/apollo";
import { runAs } from "graphql-granular-permissions/testing";
import { afterEach, describe, expect, test, vi } from "vitest";
import { ensureGuarded } from "../../src/protect/ensure-guarded.js";
import { storeOf } from "../model/build.js";
import { serve } from "../servers/apollo/support.js";
import { build, problemsOf, protect, run, summarize } from "../support/schemas.js";

const sdl = `
  type Query { me: User, found: Found, notes: [Note] @permission(name: "notes"), may: Boolean, open: Int }
  type Mutation { save: User, erase: Erased! @permission(name: "erase"), wipe: Int @permission(name: "erase") }
  type Subscription { joined: User @permission(authenticated: true) }
  interface Person { email: String }
  type User implements Person {
    email: String @permission(name: "email")
    salary(in: String @permission(name: "convert")): Int @permission(name: "salary", orPolicy: "isSelf")
    rank: Int! @permission(name: "rank")
    vault: Vault
  }
  type Vault @permission(name: "vault") { code: Int }
  type Note @permission(policy: "isMine") { owner: String }
  type Refusal { code: String }
  union Found = Vault | Refusal
  union Erased = User | Refusal`;

const ada = { email: "ada@example.org", salary: 5, rank: 1, vault: { code: 7 } };
const mask = ({ parent }) => `${parent.email[0]}…`;
const refusal = ({ denial }) => ({ __typename: "Refusal", code: denial.code });

function start(whenDenied, options = {}) {
  const [erase, onDenied] = [vi.fn(), vi.fn()];
  const may = async (_, __, context, info) => (await accessOf(context, info)).allows("User.email");
  const source = async function* () {
    yield* [{ joined: ada }, { joined: ada }];
  };
  const resolvers = {
    Query: { me: () => ada, found: () => ({ __typename: "Vault" }), may },
    Mutation: { save: () => ada, erase },
    Subscription: { joined: { subscribe: source } },
  };
  const policies = {
    isSelf: ({ context }) => context.isSelf?.() === true,
    isMine: { object: ({ object }) => object.owner === "ada" },
  };
  return { schema: protect(sdl, resolvers, { policies, whenDenied, onDenied, ...options }), erase, onDenied };
}

afterEach(() => vi.restoreAllMocks());

test("a denied field gives null or a function's value, with no error, and is audited", async () => {
  const { schema, onDenied } = start({ "User.salary": null, "Person.email": async (input) => mask(input) });
  expect(await run(schema, "{ me { email salary } }", [])).toEqual({ data: { me: { email: "a…", salary: null } } });
  expect(onDenied.mock.calls.map(([{ coordinate }]) => coordinate).sort()).toEqual(["User.email", "User.salary"]);
  expect((await run(schema, "{ me { email salary } }", ["email", "salary"])).data.me).toEqual({
    email: ada.email,
    salary: 5,
  });
});

test("the first match wins, and a wildcard passes over the fields that cannot be denied", async () => {
  const { schema } = start({ "User.rank": () => 0, "User.e*": mask, "User.*": null, "Query.*": null });
  expect(await run(schema, "{ me { rank email vault { code } } }")).toEqual({
    data: { me: { rank: 0, email: "a…", vault: null } },
  });
});

test("a union's error member stands in for a write, which does not run, and for a withheld object", async () => {
  const { schema, erase } = start({ "Mutation.erase": refusal, "Query.found": refusal });
  expect(await run(schema, "mutation { erase { ... on Refusal { code } } }")).toEqual({
    data: { erase: { code: "UNAUTHENTICATED" } },
  });
  expect(erase).not.toHaveBeenCalled();
  expect(await run(schema, "{ found { ... on Refusal { code } } }", [])).toEqual({
    data: { found: { code: "FORBIDDEN" } },
  });
});

test("a stand-in is checked like a resolver's result", async () => {
  const { schema } = start({
    "Query.notes": () => [{ owner: "ada" }, { owner: "bob" }],
    "Query.found": () => ({ __typename: "Vault" }),
  });
  expect(await run(schema, "{ notes { owner } found { __typename } }", [])).toEqual({
    data: { notes: [{ owner: "ada" }], found: null },
    errors: ["found FORBIDDEN vault"],
  });
});

test("the denial is audited also where a withheld item fails the stand-in's list", async () => {
  const onDenied = vi.fn();
  const types = `type Query { all: [Found!] @permission(name: "all") } union Found = Vault type Vault @permission(name: "vault") { id: Int }`;
  const schema = protect(types, {}, { whenDenied: { "Query.all": () => [{ __typename: "Vault" }] }, onDenied });
  expect(await run(schema, "{ all { __typename } }", [])).toEqual({
    data: { all: null },
    errors: ["all.0 FORBIDDEN vault"],
  });
  expect(onDenied.mock.calls.map(([{ path }]) => path)).toEqual([["all", 0], ["all"]]);
});

test("a function that fails gives the ordinary denial, and is logged once", async () => {
  const logged = vi.spyOn(console, "error").mockImplementation(() => undefined);
  const { schema, onDenied } = start({ "User.email": () => Promise.reject(new Error("mask")) });
  expect((await run(schema, "{ me { email again: email } }", [])).errors).toEqual([
    "me.email FORBIDDEN email",
    "me.again FORBIDDEN email",
  ]);
  expect([logged.mock.calls.length, onDenied.mock.calls.length]).toEqual([1, 2]);
});

test("nothing stands in for a failure, or for a refused input", async () => {
  const { schema } = start({ "User.salary": null });
  const context = { isSelf: () => JSON.parse("{") };
  expect((await run(schema, "{ me { salary } }", [], { context })).errors).toEqual([
    "me.salary INTERNAL_SERVER_ERROR salary",
  ]);
  expect((await run(schema, `{ me { salary(in: "EUR") } }`, ["salary"])).errors).toEqual([
    "me.salary FORBIDDEN convert",
  ]);
});

test("what a denied caller sends must pass its own rules first", async () => {
  const salary = vi.fn(() => 0);
  const { schema } = start({ "User.salary": salary });
  expect((await run(schema, `{ me { salary(in: "EUR") } }`, [])).errors).toEqual(["me.salary FORBIDDEN convert"]);
  const closed = start({ "User.salary": salary }, { rules: { "User.salary": "deny" } }).schema;
  expect((await run(closed, `{ me { salary(in: "EUR") } }`, [])).errors).toEqual(["me.salary FORBIDDEN convert"]);
  expect(salary).not.toHaveBeenCalled();
  expect(await run(closed, `{ me { salary(in: "EUR") } }`, ["convert"])).toEqual({ data: { me: { salary: 0 } } });
});

test("a list of withheld objects leaves no rejection unhandled", async () => {
  const whenDenied = { "Query.all": () => [Promise.resolve({ id: 1 }), { id: 2 }] };
  const schema = protect(
    `type Query { all: [Vault!] } type Vault @permission(name: "vault") { id: Int! }`,
    {},
    { whenDenied },
  );
  expect((await run(schema, "{ all { id } }", [])).data).toEqual({ all: null });
  // Vitest fails the run on one.
  await new Promise(setImmediate);
});

test("a field that only a live rule closes can have one", async () => {
  const liveRules = { store: storeOf(() => [{ pattern: "Query.open", value: "deny" }]), on: ["Query.open"] };
  const { schema } = start({ "Query.open": () => 0 }, { liveRules });
  expect(await run(schema, "{ open }", [])).toEqual({ data: { open: 0 } });
  expect(printSchema(await visibleSchema(schema, []))).toContain("open: Int");
});

test("each event of a subscription gets it", async () => {
  const { schema } = start({ "User.email": mask });
  const stream: any = await subscribe({
    schema,
    document: parse("subscription { joined { email } }"),
    contextValue: { authorities: [] },
  });
  const events: unknown[] = [];
  for await (const event of stream) events.push(summarize(event));
  expect(events).toEqual(Array(2).fill({ data: { joined: { email: "a…" } } }));
});

test("the field stays in the caller's view, `allows` says no, and runAs lists it", async () => {
  const { schema } = start({ "User.email": mask });
  const view: any = await visibleSchema(schema, []);
  expect(Object.keys(view.getType("User").getFields())).toEqual(["email", "salary"]);
  expect(await runAs(schema, [], "{ may me { email } }")).toEqual({
    data: { may: false, me: { email: "a…" } },
    denied: ["me.email"],
    errors: [],
  });
});

test("runAs shows the error of a stand-in that does not fit its field", async () => {
  const { denied, errors } = await runAs(start({ "User.rank": () => "high" }).schema, [], "{ me { rank } }");
  expect([denied, errors.length]).toEqual([["me.rank"], 1]);
});

test("rejectOperations lets it pass, with all that it selects", async () => {
  const ask = await serve(start({ "User.vault": null }).schema, {
    plugins: [permissionsPlugin({ rejectOperations: "all" })],
  });
  expect((await ask("mutation { save { vault { code } } }", [])).result).toEqual({ data: { save: { vault: null } } });
  expect((await ask("mutation { save { vault { code } email } }", [])).result).toEqual({
    errors: ["save.email FORBIDDEN email"],
  });
});

test("rejectOperations still refuses an input of such a field", async () => {
  const { schema } = start({ "User.salary": null }, { rules: { "User.salary": "deny" } });
  const ask = await serve(schema, { plugins: [permissionsPlugin({ rejectOperations: "all" })] });
  expect((await ask(`mutation { save { salary(in: "EUR") } }`, [])).result).toEqual({
    errors: ["save.salary FORBIDDEN convert"],
  });
});

test("it survives protecting again, and an assigned resolver", async () => {
  const schema: any = protectSchema(start({ "User.email": mask }).schema, { onDenied() {} });
  schema.getType("User").getFields().email.resolve = () => "whole";
  expect(await run(schema, "{ me { email } }", [])).toEqual({ data: { me: { email: "a…" } } });
});

test("a function cannot pass by the checks of an earlier call that decides otherwise", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  const schema = protectSchema(start({}).schema, {
    policies: { isMine: { object: () => true } },
    whenDenied: { "Query.notes": () => [{ owner: "bob" }] },
  });
  expect((await run(schema, "{ notes { owner } }", [])).errors).toEqual(["notes FORBIDDEN notes"]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining("Query.notes: It is protected twice")]]);
});

describe("behind a gateway", () => {
  test.each([(schema) => stitchSchemas({ subschemas: [schema] }), (schema) => wrapSchema({ schema })])(
    "the subschema masks its own whole data, and is the only one to audit (%#)",
    async (gatewayOf) => {
      const { schema, onDenied } = start({ "User.email": mask, "User.salary": null });
      const gateway: any = gatewayOf(schema);
      ensureGuarded(gateway);
      expect(await run(gateway, "{ me { alias: email salary } }", [])).toEqual({
        data: { me: { alias: "a…", salary: null } },
      });
      expect(onDenied).toHaveBeenCalledTimes(2);
      gateway.getType("User").getFields().email.resolve = () => "whole";
      vi.spyOn(console, "error").mockImplementation(() => undefined);
      expect((await run(gateway, "{ me { email } }", [])).errors).toEqual(["me.email FORBIDDEN email"]);
    },
  );

  test("an object that the gateway makes is masked, and judged by the policies, there", async () => {
    const resolvers = { Query: { local: () => ada } };
    const gateway = protectSchema(
      stitchSchemas({
        subschemas: [start({ "User.email": mask }).schema],
        typeDefs: "extend type Query { local: User }",
        resolvers,
      }),
    );
    expect(await run(gateway, "{ local { email salary } }", [])).toEqual({
      data: { local: { email: "a…", salary: null } },
      errors: ["local.salary FORBIDDEN salary"],
    });
  });

  test("data that the gateway fetches from the unprotected original is not taken to have passed", async () => {
    vi.spyOn(console, "error").mockImplementation(() => undefined);
    const raw = build(`type Query { me: User } type User { email: String, pay: Int }`, {
      Query: { me: () => ({ email: "ada", pay: 9 }) },
    });
    const rules = { "User.email": "email", "User.pay": { policy: "never" } };
    const subschema = protectSchema(raw, {
      rules,
      policies: { never: () => false },
      whenDenied: { "User.email": mask },
    });
    const toRaw = defaultCreateProxyingResolver({
      subschemaConfig: { schema: raw },
      operation: OperationTypeNode.QUERY,
    });
    const resolvers = {
      Query: { direct: (root, args, context, info) => toRaw(root, args, context, { ...info, fieldName: "me" }) },
    };
    const gateway = protectSchema(
      stitchSchemas({ subschemas: [subschema], typeDefs: "extend type Query { direct: User }", resolvers }),
    );
    expect(await run(gateway, "{ direct { email pay } }", [])).toEqual({
      data: { direct: { email: null, pay: null } },
      errors: ["direct.email FORBIDDEN email", "direct.pay FORBIDDEN"],
    });
  });

  test("a root field keeps its guard, whatever an executor runs", async () => {
    const executor = vi.fn(() => ({ data: {} }));
    const gateway = protectSchema(wrapSchema({ schema: start({ "Mutation.wipe": () => 0 }).schema, executor } as any));
    expect(await run(gateway, "mutation { wipe }", [])).toEqual({ data: { wipe: 0 } });
    expect(executor).not.toHaveBeenCalled();
  });

  test("the gateway's own function cannot read what the client has aliased", async () => {
    vi.spyOn(console, "error").mockImplementation(() => undefined);
    const plain = protect(`type Query { me: User } type User { email: String, pin: String }`, {
      Query: { me: () => ({ email: "ada", pin: "42" }) },
    });
    const gateway = protectSchema(stitchSchemas({ subschemas: [plain] }), {
      rules: { "User.*": "user" },
      whenDenied: { "User.pin": ({ parent }) => parent.email, "User.email": () => "none" },
    });
    expect((await run(gateway, "{ me { email: pin other: email } }", [])).data.me).toEqual({
      email: null,
      other: "none",
    });
  });
});

test.each([
  [{ "User.rank": null }, "User.rank cannot be null"],
  [{ "Mutation.wipe": null }, "Mutation.wipe is a mutation"],
  [{ "Subscription.joined": () => ada }, "is a subscription"],
  [{ "Query.open": null }, "matches no field that can be denied"],
  [{ "User.emial": null }, 'Did you mean "User.email"?'],
  [{ User: null }, "write Type.*"],
  [{ "User.salary(in:)": null }, "A pattern here is Type.field"],
  [{ "User.email": "hidden" }, "write () => value"],
  [{ "User.email": undefined }, "Expected null or a function"],
  [new Map(), "Expected a plain object"],
])("whenDenied: %j stops the start", (whenDenied, message) => {
  expect(problemsOf(() => start(whenDenied))).toEqual([expect.stringMatching(/^whenDenied/)]);
  expect(problemsOf(() => start(whenDenied))[0]).toContain(message);
});

test("a stand-in that fails on some rows still answers on the next, where denials are reported once", async () => {
  const logged = vi.spyOn(console, "error").mockImplementation(() => undefined);
  const schema = protect(
    `type Query { rows: [Row] } type Row { name: String @permission(name: "names") }`,
    { Query: { rows: () => [{}, {}, {}, { name: "Ada" }] } },
    { reportDenials: "once", whenDenied: { "Row.name": ({ parent }) => parent.name[0] } },
  );
  const { data } = await run(schema, "{ rows { name } }", []);
  logged.mockRestore();
  expect(data.rows.map(({ name }) => name)).toEqual([null, null, null, "A"]);
});
