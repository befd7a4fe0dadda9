/* eslint-disable @typescript-eslint/no-unused-vars -- the number of a resolver's parameters is what is looked at */
// What happens when a tool is not recognised, or only looks like one that is.
import { mergeSchemas } from "@graphql-tools/schema";
import { stitchSchemas } from "@graphql-tools/stitch";
import { MapperKind, mapSchema } from "@graphql-tools/utils";
import { RenameInputObjectFields, wrapSchema } from "@graphql-tools/wrap";
import { defaultFieldResolver } from "graphql";
import { protectSchema } from "graphql-granular-permissions";
import { describe, expect, test, vi } from "vitest";
import { ensureGuarded } from "../../src/protect/ensure-guarded.js";
import { build, protect, run } from "../support/schemas.js";

describe("a mutation's policy behind a gateway", () => {
  function start(gatewayOf) {
    const [mayPay, pay] = [vi.fn(({ args }) => args.amount < 10), vi.fn(() => 1)];
    const sdl = `type Query { row: Row } type Row { id: Int } type Mutation { pay(amount: Int): Int @permission(policy: "mayPay") }`;
    const subschema = protect(sdl, { Mutation: { pay } }, { policies: { mayPay } });
    const schema: any = gatewayOf(subschema);
    ensureGuarded(schema);
    return { schema, subschema, field: schema.getMutationType().getFields().pay, mayPay, pay };
  }

  describe.each([
    ["stitchSchemas", (schema) => stitchSchemas({ subschemas: [schema] })],
    ["wrapSchema", (schema) => wrapSchema({ schema })],
  ])("from %s", (_, gatewayOf) => {
    test.each([0, 1, 2])("is asked once under %i tracers", async (tracers) => {
      const { schema, field, mayPay, pay } = start(gatewayOf);
      for (let count = 0; count < tracers; count++) {
        const traced = field.resolve;
        field.resolve = async (...call) => (await Promise.resolve(), traced(...call));
      }
      expect(await run(schema, "mutation { pay(amount: 1) }", [])).toEqual({ data: { pay: 1 } });
      expect((await run(schema, "mutation { pay(amount: 99) }", [])).errors).toEqual(["pay FORBIDDEN"]);
      expect([mayPay.mock.calls.length, pay.mock.calls.length]).toEqual([2, 1]);
    });

    test("is asked again about arguments that a wrapper has changed", async () => {
      const { schema, field, pay } = start(gatewayOf);
      const inner = field.resolve;
      field.resolve = (root, __, context, info) => inner(root, { amount: 99 }, context, info);
      expect((await run(schema, "mutation { pay(amount: 1) }", [])).errors).toEqual(["pay FORBIDDEN"]);
      expect(pay).not.toHaveBeenCalled();
    });

    test("guards a replacement, and its answer does not outlive the call", async () => {
      const { schema, subschema, field, mayPay } = start(gatewayOf);
      const replacement = vi.fn(() => 2);
      field.resolve = replacement;
      const contextValue = { authorities: [] };
      await run(schema, "mutation { pay(amount: 99) again: pay(amount: 1) }", [], { contextValue });
      expect(replacement).toHaveBeenCalledTimes(1);
      mayPay.mockReturnValue(false);
      expect((await run(subschema, "mutation { pay(amount: 1) }", [], { contextValue })).errors).toEqual([
        "pay FORBIDDEN",
      ]);
    });
  });
});

test("a denied write stays back from a gateway whose resolvers were bound and have no names", async () => {
  const close = vi.fn(() => 1);
  const sdl = `type Query { a: Int } type Mutation { account: Account } type Account { close: Int }`;
  const wrapped = wrapSchema({ schema: build(sdl, { Mutation: { account: () => ({}) }, Account: { close } }) });
  const minified = (resolve) => Object.defineProperty(resolve.bind(null), "name", { value: "x" });
  const nameless = mergeSchemas({
    schemas: [
      mapSchema(wrapped, { [MapperKind.OBJECT_FIELD]: (field) => ({ ...field, resolve: minified(field.resolve) }) }),
    ],
  });
  const schema = protectSchema(nameless, { rules: { "Account.close": "close" } });
  expect((await run(schema, "mutation { account { close } }", [])).errors).toEqual(["account FORBIDDEN close"]);
  expect(close).not.toHaveBeenCalled();
  expect(await run(schema, "mutation { account { close } }", ["close"])).toEqual({ data: { account: { close: 1 } } });
});

describe("with a version of stitching that", () => {
  const gateway = () => {
    const sdl = `type Query { row: Row } type Row { id: Int, boss: Int, pay: Int } type Mutation { account: Account }
      type Account { close: Int }`;
    const close = vi.fn(() => 1);
    const row = () => ({ id: 2, boss: 1, pay: 9 });
    const subschema = build(sdl, { Query: { row }, Mutation: { account: () => ({}) }, Account: { close } });
    return { close, schema: stitchSchemas({ subschemas: [subschema] }) as any };
  };
  const options = {
    rules: { "Row.pay": { policy: "isOne" }, "Account.close": "close" },
    policies: { isOne: ({ parent }) => parent.id === 1 },
    onDenied() {},
  };
  const errorsOf = async (schema, source) => (await run(schema, source, [])).errors;

  test("does not list its subschemas, a denied write stays back and no policy reads the client's aliases", async () => {
    const { schema: stitched, close } = gateway();
    stitched.extensions = {};
    const schema = protectSchema(stitched, options);
    expect(await errorsOf(schema, "{ row { id: boss pay } }")).toEqual(["row.pay INTERNAL_SERVER_ERROR"]);
    expect(await errorsOf(schema, "mutation { account { close } }")).toEqual(["account.close FORBIDDEN close"]);
    expect(close).not.toHaveBeenCalled();
  });

  test("marks its data with other symbols, no policy reads the client's aliases", async () => {
    const { schema } = gateway();
    const { row } = schema.getQueryType().getFields();
    const { resolve } = row;
    row.resolve = async (...call) => {
      const data = await resolve(...call);
      const renamed = Object.fromEntries(Object.entries(data));
      for (const key of Object.getOwnPropertySymbols(data))
        Object.defineProperty(renamed, Symbol(), { value: data[key] });
      return renamed;
    };
    expect(await errorsOf(protectSchema(schema, options), "{ row { id: boss pay } }")).toEqual([
      "row.pay INTERNAL_SERVER_ERROR",
    ]);
  });
});

describe.each([
  ["plain", undefined],
  ["as if they delegated", (parent, _args, _context, _info) => parent.token],
])("a local mutation, whose result's fields look %s", (_, token) => {
  test.each([
    [[], ["token"], { token: 1 }],
    [["token"], [], { token: null }],
  ])("changes the authorities from %j to %j, and is judged by the new ones", async (before, after, expected) => {
    let held = before;
    const authorities = vi.fn(() => held);
    const change = (_root, _args, _context, _info) => ((held = after), { token: 1 });
    const sdl = `type Query { a: Int } type Mutation { change: Session } type Session { token: Int @permission(name: "token") }`;
    const schema = protect(sdl, { Mutation: { change }, Session: token ? { token } : {} }, { authorities });
    expect((await run(schema, "mutation { change { token } }")).data.change).toEqual(expected);
    expect(authorities).toHaveBeenCalledTimes(1);
  });
});

test("a gateway's yes is not handed to a subschema that reads other authorities", async () => {
  const pay = vi.fn(() => 1);
  const sdl = `type Query { row: Row } type Row { id: Int } type Mutation { pay: Int @permission(policy: "isAdmin") }`;
  const subschema = protect(sdl, { Mutation: { pay } }, { policies: { isAdmin: ({ can }) => can("admin") } });
  const schema = protectSchema(wrapSchema({ schema: subschema }), { authorities: () => ["admin"] });
  expect((await run(schema, "mutation { pay }", [])).errors).toEqual(["pay FORBIDDEN"]);
  expect(pay).not.toHaveBeenCalled();
});

test("behind wrapSchema, a root policy that reads a renamed input is left to the subschema, unless names are minified", async () => {
  const sdl = `type Query { row(where: Where): Row @permission(policy: "isOne") } input Where { id: Int } type Row { id: Int }`;
  const subschema = protect(
    sdl,
    { Query: { row: () => ({ id: 1 }) } },
    { policies: { isOne: ({ args }) => args.where.id === 1 } },
  );
  const schema = wrapSchema({ schema: subschema, transforms: [new RenameInputObjectFields(() => "key")] });
  const hasNames = schema.getQueryType()!.getFields().row!.resolve!.name === "possiblyNestedProxyingResolver";
  ensureGuarded(schema);
  const errorsOf = async (key) => (await run(schema, `{ row(where: { key: ${key} }) { id } }`, [])).errors;
  expect([await errorsOf(1), await errorsOf(2)]).toEqual([hasNames ? undefined : ["row FORBIDDEN"], ["row FORBIDDEN"]]);
});

function generic(parent, _args, _context, info) {
  return parent[info.fieldName];
}

test.each([defaultFieldResolver, generic])(
  "a schema in which every field has one resolver is no gateway (%#)",
  async (resolve) => {
    const plain = mapSchema(build(`type Query { rows: [Row] } type Row @permission(policy: "never") { id: Int }`), {
      [MapperKind.OBJECT_FIELD]: (field) => ({ ...field, resolve }),
    });
    const schema = protectSchema(plain, { policies: { never: { object: () => false } } });
    expect(await run(schema, "{ rows { id } }", [], { rootValue: { rows: [{}] } })).toEqual({ data: { rows: [] } });
  },
);

test("a resolver that only has a delegating one's name is not trusted to ask a policy", async () => {
  const sdl = `type Query { row: Row } type Row { pay: Int @permission(policy: "never") }`;
  const guarded = protect(sdl, { Query: { row: () => ({}) } }, { policies: { never: () => false } });
  const resolve = Object.defineProperty(() => 1, "name", { value: "defaultMergedResolver" });
  const schema = mapSchema(guarded, {
    [MapperKind.OBJECT_FIELD]: (field, name) => (name === "pay" ? { ...field, resolve } : field),
  });
  ensureGuarded(schema);
  expect((await run(schema, "{ row { pay } }", [])).errors).toEqual(["row.pay FORBIDDEN"]);
});

test.each([
  ["that Apollo has not marked", 0],
  ["once Apollo has wrapped it", 1],
])("a wrapper that looks like Apollo's goes behind the guard, on a schema %s", async (_, apolloWraps) => {
  const schema: any = protect(`type Query { pay: Int @permission(name: "pay") }`);
  const { pay } = schema.getQueryType().getFields();
  if (apolloWraps) {
    Object.defineProperty(schema, Symbol("apolloServerPluginsEnabled"), { value: true });
    const inner = pay.resolve;
    pay.resolve = (...call) => inner(...call);
  }
  pay.resolve = (source, args, contextValue, info) => Object.keys({ source, args, contextValue, info }).length;
  expect((await run(schema, "{ pay }", [])).errors).toEqual(["pay FORBIDDEN pay"]);
  expect((await run(schema, "{ pay }", ["pay"])).data).toEqual({ pay: 4 });
});
