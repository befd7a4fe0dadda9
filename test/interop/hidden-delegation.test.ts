// graphql-middleware brings version 8 of delegate. wrapSchema has its own, later one.
import * as version8 from "@graphql-tools/delegate";
import { MapperKind, mapSchema } from "@graphql-tools/utils";
import { defaultCreateProxyingResolver, wrapSchema } from "@graphql-tools/wrap";
import { GraphQLInt, OperationTypeNode, parse, print } from "graphql";
import { accessOf, protectSchema } from "graphql-granular-permissions";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { ensureGuarded } from "../../src/protect/ensure-guarded.js";
import { build, protect, run } from "../support/schemas.js";

const sdl = `
  type Query { a: Int }
  type Mutation { billing: Billing }
  type Billing { note: Int, refund(amount: Int, ids: [Int]): Int }`;

const withMiddleware = (schema) =>
  mapSchema(schema, {
    [MapperKind.OBJECT_FIELD]: (field) => ({ ...field, resolve: field.resolve && passThrough(field.resolve) }),
  });
function passThrough(resolve): any {
  return async (...call) => (await Promise.resolve(), resolve(...call));
}
const byHand = (billing) => build(sdl, { Mutation: { billing } });

const gateways = {
  middleware: (schema) => withMiddleware(wrapSchema({ schema })),
  "version 8, by hand": (schema) =>
    byHand((_, args, ...[context, info]) => version8.delegateToSchema({ schema, args, context, info })),
  "a resolver that copies info": (schema) => {
    const send = defaultCreateProxyingResolver({ subschemaConfig: { schema }, operation: OperationTypeNode.MUTATION });
    return byHand((root, args, context, info) =>
      send(root, args, context, { ...info, operation: { ...info.operation } }),
    );
  },
};

function start(gatewayOf, rules, options = {}) {
  const writes: string[] = [];
  const Billing = { note: () => writes.push("note"), refund: () => writes.push("refund") };
  const upstream = build(sdl, { Mutation: { billing: () => ({}) }, Billing });
  const onDenied = vi.fn();
  const schema = protectSchema(gatewayOf(upstream), { rules, onDenied, ...options });
  const send = async (source, held) => [(await run(schema, source, held)).errors, writes.splice(0)];
  return { schema, send, writes, onDenied };
}

const BOTH = "mutation { billing { note refund } }";
const refund = (amount) =>
  `mutation ($n: Int = ${amount}) { billing { ...F } } fragment F on Billing { refund(amount: $n) }`;
const later = { authorities: async ({ authorities }) => authorities };

describe.each(Object.entries(gateways))("where %s hides that a mutation delegates", (_, gatewayOf) => {
  test("a denied write fails it before anything is sent", async () => {
    const { send, onDenied } = start(gatewayOf, { "Billing.refund": "pay" });
    expect(await send(BOTH, [])).toEqual([["billing FORBIDDEN pay"], []]);
    expect(onDenied.mock.calls.map(([{ coordinate }]) => coordinate)).toEqual(["Billing.refund"]);
    expect(await send(BOTH, ["pay"])).toEqual([undefined, ["note", "refund"]]);
    expect(await send("mutation { billing { note refund @skip(if: true) } }", [])).toEqual([undefined, ["note"]]);
  });

  test("so does a denied argument, or a list that a filter would have shortened", async () => {
    const rules = { "Billing.refund(amount:)": "pay", "Billing.refund(ids:)": { policy: "odd" } };
    const { send } = start(gatewayOf, rules, { policies: { odd: { filter: ({ item }) => item % 2 === 1 } } });
    expect(await send(refund(1), [])).toEqual([["billing FORBIDDEN pay"], []]);
    expect(await send("mutation { billing { refund(ids: [2]) } }", [])).toEqual([
      ["billing INTERNAL_SERVER_ERROR"],
      [],
    ]);
    expect(await send(refund(1), ["pay"])).toEqual([undefined, ["refund"]]);
  });

  test.each([{}, later])("one that has a rule is decided, also by async authorities (%#)", async (options) => {
    const rules = { "Billing.refund": "pay", "Mutation.billing": { authenticated: true } };
    const { send } = start(gatewayOf, rules, options);
    expect(await send(BOTH, [])).toEqual([["billing FORBIDDEN pay"], []]);
    expect(await send(BOTH, ["pay"])).toEqual([undefined, ["note", "refund"]]);
  });

  test("a plain policy is asked first", async () => {
    const policies = { small: ({ args, info }) => info.fieldName === "refund" && args.amount < 10 };
    const { send } = start(gatewayOf, { "Billing.refund": { policy: "small" } }, { policies });
    expect(await send(refund(99), [])).toEqual([["billing FORBIDDEN"], []]);
    expect(await send(refund(1), [])).toEqual([undefined, ["refund"]]);
  });

  test("so is a caller policy", async () => {
    const rules = { "Billing.refund": { policy: "pays" }, "Mutation.billing": { authenticated: true } };
    const { send } = start(gatewayOf, rules, { policies: { pays: { caller: ({ can }) => can("pay") } } });
    expect(await send(BOTH, [])).toEqual([["billing FORBIDDEN"], []]);
    expect(await send(BOTH, ["pay"])).toEqual([undefined, ["note", "refund"]]);
  });

  test("an object policy, which cannot decide on a subschema's data, fails it before the write", async () => {
    const { send } = start(
      gatewayOf,
      { Billing: { name: "pay", orPolicy: "p" } },
      { policies: { p: { object: () => false } } },
    );
    expect(await send(BOTH, [])).toEqual([["billing INTERNAL_SERVER_ERROR pay"], []]);
    expect(await send(BOTH, ["pay"])).toEqual([undefined, ["note", "refund"]]);
  });

  test("a write that has a stand-in is not sent", async () => {
    const rules = { "Billing.refund": "pay", "Mutation.billing": { authenticated: true } };
    const { send } = start(gatewayOf, rules, { whenDenied: { "Billing.refund": () => 0 } });
    expect(await send(BOTH, [])).toEqual([["billing FORBIDDEN pay"], []]);
  });

  test.each([
    ["async authorities", "pay", later, "Give the mutation a rule"],
    ["an async policy", { policy: "p" }, { policies: { p: async () => true } }, "in the subschema alone"],
    ["a policy that reads the parent", { policy: "p" }, { policies: { p: ({ parent }) => !parent.x } }, "on those"],
  ])("what %s leaves undecided is not sent", async (_, rule, options, cure) => {
    const { send, onDenied } = start(gatewayOf, { "Billing.refund": rule }, options);
    expect(await send(BOTH, ["pay"])).toEqual([["billing INTERNAL_SERVER_ERROR"], []]);
    expect(onDenied.mock.calls[0]![0].cause.message).toContain(cure);
  });
});

test("behind middleware that came after protectSchema, a denied write is left out", async () => {
  const rules = { "Billing.refund": "pay" };
  const { send } = start(
    (schema) => withMiddleware(protectSchema(wrapSchema({ schema }), { rules, ...later })),
    rules,
    later,
  );
  expect(await send(BOTH, [])).toEqual([["billing.refund FORBIDDEN pay"], ["note"]]);
  expect(await send(BOTH, ["pay"])).toEqual([undefined, ["note", "refund"]]);
});

test.each([
  [
    "resolver",
    (billing) => ({ Mutation: { office: () => ({}) }, Office: { billing: (_, ...call) => billing(...call) } }),
  ],
  ["method", (billing) => ({ Mutation: { office: () => ({ billing }) } })],
])("a %s that delegates from a type which groups mutations keeps a denied write back too", async (_, resolversOf) => {
  const gatewayOf = (schema) =>
    build(
      `${sdl} extend type Mutation { office: Office } type Office { billing: Billing }`,
      resolversOf((args, context, info) =>
        version8.delegateToSchema({ schema, operation: OperationTypeNode.MUTATION, args, context, info }),
      ),
    );
  const { send } = start(gatewayOf, { "Billing.refund": "pay" });
  const source = "mutation { office { billing { refund } } }";
  expect(await send(source, [])).toEqual([["office.billing FORBIDDEN pay"], []]);
  expect(await send(source, ["pay"])).toEqual([undefined, ["refund"]]);
});

test.each([
  ["Mutation", "mutation { first { wipe } }"],
  ["Payload", "mutation { first { next { wipe } } }"],
  ["Either", "mutation { first { ... on Mutation { wipe } } }"],
])("a denied mutation that is offered again through %s is kept back", async (type, source) => {
  const wipe = vi.fn(() => 1);
  const upstream = build(
    `type Query { a: Int } type Mutation { first: ${type}, wipe: Int }
     type Payload { next: Mutation } union Either = Payload | Mutation`,
    { Mutation: { first: () => ({ __typename: "Mutation", next: {} }), wipe } },
  );
  const schema = protectSchema(gateways.middleware(upstream), { rules: { "Mutation.wipe": "admin" } });
  expect((await run(schema, source, [])).errors).toEqual(["first FORBIDDEN admin"]);
  expect(wipe).not.toHaveBeenCalled();
  expect((await run(schema, source, ["admin"])).errors).toBeUndefined();
  expect(wipe).toHaveBeenCalledTimes(1);
});

describe.each([true, false])("where a local mutation changes a caller policy's answer to %s", (answer) => {
  async function send(Billing) {
    let isMember = !answer;
    const caller = vi.fn(() => isMember);
    const billing = (_, __, ___, info) => ((isMember = answer), { [info.fieldName]: 1 });
    const rules = { "Mutation.billing": { authenticated: true }, "Billing.note": { policy: "isMember" } };
    const schema = protect(sdl, { Mutation: { billing }, Billing }, { rules, policies: { isMember: { caller } } });
    expect((await run(schema, "mutation { billing { note } }", [])).data).toEqual({
      billing: { note: answer ? 1 : null },
    });
    return caller;
  }

  test("its payload asks after the write, and once", async () => {
    expect(await send({ note: () => 1 })).toHaveBeenCalledTimes(1);
  });

  test("the later answer counts where the payload's resolver reads `info`", async () => {
    await send({ note: (parent, _, __, info) => parent[info.path.prev.key] });
  });
});

test("a local payload's plain property leads to its guarded fields", async () => {
  const typeDefs = `${sdl} extend type Mutation { office: Office } type Office { billing: Billing }`;
  const office = () => ({ billing: { note: 1, refund: 2 } });
  const schema = protect(typeDefs, { Mutation: { office } }, { rules: { "Billing.refund": "pay" } });
  expect(await run(schema, "mutation { office { billing { note refund } } }", [])).toEqual({
    data: { office: { billing: { note: 1, refund: null } } },
    errors: ["office.billing.refund FORBIDDEN pay"],
  });
});

test("a local mutation's look-ahead finds the field that a stand-in reads", async () => {
  const billing = (_, __, ___, info) => (print(info.fieldNodes[0]).includes("note") ? { note: 1234 } : {});
  const rules = { "Mutation.billing": { authenticated: true }, "Billing.note": "pay" };
  const whenDenied = { "Billing.note": ({ parent }) => parent.note % 100 };
  const schema = protect(sdl, { Mutation: { billing } }, { rules, whenDenied });
  expect(await run(schema, "mutation { billing { note } }", [])).toEqual({ data: { billing: { note: 34 } } });
});

test("a look-ahead sees a field that the caller may have only once the mutation has signed them in", async () => {
  function billing(_, __, context, info) {
    context.authorities = ["pay"];
    return print(info.fieldNodes[0]).includes("note") ? { note: 1 } : {};
  }
  const Billing = { note: (parent, _, __, info) => parent[info.fieldName] };
  // Read before the sign-in, it would stay anonymous.
  const authorities = (context) => (context.known ??= Promise.resolve(context.authorities));
  const schema = protect(sdl, { Mutation: { billing }, Billing }, { rules: { "Billing.note": "pay" }, authorities });
  expect(await run(schema, "mutation { billing { note } }")).toEqual({ data: { billing: { note: 1 } } });
});

test("a local mutation may delegate a look-up that does not send its selection", async () => {
  const rates = build("type Query { rate: Int }", { Query: { rate: () => 5 } });
  async function billing(_, __, context, info) {
    const [field] = (parse("{ rate }").definitions[0] as any).selectionSet.selections;
    const lookUp = {
      schema: rates,
      operation: OperationTypeNode.QUERY,
      fieldName: "rate",
      returnType: GraphQLInt,
      context,
    };
    return {
      owner: "ada",
      note: await version8.delegateToSchema({ ...lookUp, info: { ...info, fieldNodes: [field] } }),
    };
  }
  const options = {
    rules: { "Billing.note": { policy: "isAda" } },
    policies: { isAda: ({ parent }) => parent.owner === "ada" },
  };
  const schema = protect(sdl, { Mutation: { billing } }, options);
  expect(await run(schema, "mutation { billing { note } }", [])).toEqual({ data: { billing: { note: 5 } } });
});

test("a local mutation may read, print and ask about its selection, and then sign the caller in", async () => {
  const seen: string[] = [];
  const authorities = vi.fn(async (context) => context.authorities);
  function billing(_, __, context, info) {
    seen.push(print(info.fieldNodes[0]), print(info.operation), JSON.stringify(info.operation));
    context.authorities = ["pay"];
    return accessOf(context, info).then((access) => ({ refund: Number(access.can("pay")) }));
  }
  const rules = { "Billing.refund": "pay", "Billing.refund(amount:)": "pay" };
  const schema = withMiddleware(protect(sdl, { Mutation: { billing } }, { rules, authorities }));
  ensureGuarded(schema);
  expect(await run(schema, "mutation ($n: Int = 1) { billing { refund(amount: $n) } }", null)).toEqual({
    data: { billing: { refund: 1 } },
  });
  expect(seen).toEqual(Array(3).fill(expect.stringContaining("refund")));
  expect(authorities).toHaveBeenCalledTimes(1);
});

test("a write that is sent without the operation's variable definitions is logged once it is denied", async () => {
  const logged = vi.spyOn(console, "error").mockImplementation(() => undefined);
  onTestFinished(() => logged.mockRestore());
  const gatewayOf = (schema) =>
    byHand((_, args, context, info) => {
      const operation = { ...info.operation, variableDefinitions: [] };
      return version8.delegateToSchema({ schema, args, context, info: { ...info, operation } });
    });
  await start(gatewayOf, { "Billing.refund": "pay" }).send(BOTH, []);
  expect(logged.mock.calls.join()).toContain("Call protectSchema() on that subschema");
});
