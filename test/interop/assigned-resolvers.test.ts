import { addResolversToSchema } from "@graphql-tools/schema";
import { MapperKind, mapSchema } from "@graphql-tools/utils";
import { parse, subscribe } from "graphql";
import { collectPermissions, protectSchema, withPermission } from "graphql-granular-permissions";
import { describe, expect, test, vi } from "vitest";
import { build, protect, run, summarize } from "../support/schemas.js";

const sdl = `
  type Query {
    salary: Int @permission(name: "salary")
    own: Int @permission(name: "all", orPolicy: "isOwner")
    notes: [String] @permission(policy: "mine")
  }
  type Subscription { raises: Int @permission(name: "salary", policy: "isOwner") }`;

function start() {
  const isOwner = vi.fn(({ context }) => context.user === "ada");
  const mine = { filter: ({ item, context }) => item.startsWith(context.user) };
  const resolvers = { Query: { salary: () => 1, own: () => 1, notes: () => ["ada 1", "bob 1"] } };
  const schema: any = protect(sdl, resolvers, { policies: { isOwner, mine } });
  return { schema, isOwner, fields: schema.getQueryType().getFields() };
}
const as = (user) => ({ context: { user } });

function cached(resolve) {
  let known;
  return (...args) => (known ??= resolve(...args));
}

describe("a resolver that is put on a protected field", () => {
  test.each([
    ["by assignment", ({ fields }, resolve) => (fields.salary.resolve = resolve)],
    ["by Object.assign", ({ fields }, resolve) => Object.assign(fields.salary, { resolve })],
    ["in a new field", ({ fields }, resolve) => (fields.salary = { ...fields.salary, extensions: {}, resolve })],
    [
      "by addResolversToSchema in place",
      ({ schema }, salary) =>
        addResolversToSchema({ schema, resolvers: { Query: { salary } }, updateResolversInPlace: true }),
    ],
  ])("%s runs behind the guard", async (_, assign) => {
    const started = start();
    const resolve = vi.fn(() => 2);
    assign(started, resolve);
    expect((await run(started.schema, "{ salary }", [])).errors).toEqual(["salary FORBIDDEN salary"]);
    expect(resolve).not.toHaveBeenCalled();
    expect(await run(started.schema, "{ salary }", ["salary"])).toEqual({ data: { salary: 2 } });
  });

  test("cannot remove the guard", async () => {
    const { schema, fields } = start();
    expect(() => delete fields.salary.resolve).toThrow(TypeError);
    expect(() => Object.defineProperty(fields.salary, "resolve", { value: () => 2 })).toThrow(TypeError);
    fields.salary.resolve = undefined;
    const { errors } = await run(schema, "{ salary }", [], { rootValue: { salary: 2 } });
    expect(errors).toEqual(["salary FORBIDDEN salary"]);
  });

  test("cannot come in a new field below the root", async () => {
    const schema: any = protect(`type Query { row: Row } type Row { pay: Int @permission(name: "pay") }`);
    const fields = schema.getType("Row").getFields();
    expect(() => (fields.pay = { ...fields.pay, resolve: () => 2 })).toThrow(TypeError);
    expect((await run(schema, "{ row { pay } }", [], { rootValue: { row: {} } })).errors).toEqual([
      "row.pay FORBIDDEN pay",
    ]);
  });

  test("may cache, and each caller still gets their own answer", async () => {
    const { schema, fields } = start();
    for (const field of Object.values<any>(fields)) field.resolve = cached(field.resolve);
    const query = "{ salary own notes }";
    expect(await run(schema, query, ["salary"], as("ada"))).toEqual({ data: { salary: 1, own: 1, notes: ["ada 1"] } });
    expect(await run(schema, query, [], as("bob"))).toEqual({
      data: { salary: null, own: null, notes: ["bob 1"] },
      errors: ["salary FORBIDDEN salary", "own FORBIDDEN all"],
    });
  });

  test("may wrap the guard many times, and the policy is asked once", async () => {
    const { schema, fields, isOwner } = start();
    for (let times = 0; times < 3; times++) {
      const inner = fields.own.resolve;
      fields.own.resolve = async (...args) => (await Promise.resolve(), (await inner(...args)) + 1);
    }
    expect(await run(schema, "{ own }", [], as("ada"))).toEqual({ data: { own: 4 } });
    expect(isOwner).toHaveBeenCalledTimes(1);
  });

  test("keeps the marks by which a plugin knows that it has wrapped already", () => {
    const { fields } = start();
    const mark = Symbol("traced");
    fields.own.resolve = Object.defineProperty(cached(fields.own.resolve), mark, { value: true });
    fields.salary.resolve = Object.assign(cached(fields.salary.resolve), { isTraced: true });
    expect([fields.own.resolve[mark], fields.salary.resolve.isTraced]).toEqual([true, true]);
  });

  test("leaves the earlier guard in force wherever it was copied to", async () => {
    const { schema, fields } = start();
    const copy = mapSchema(schema, {});
    fields.own.resolve = cached(fields.own.resolve);
    await run(schema, "{ own }", [], as("ada"));
    expect((await run(copy, "{ own }", [], as("bob"))).errors).toEqual(["own FORBIDDEN all"]);
  });

  test("keeps a rule of its own, also when the schema is protected again", async () => {
    const { schema, fields } = start();
    fields.salary.resolve = withPermission("more", () => 2);
    expect(collectPermissions(schema).map(({ name }) => name)).toContain("more");
    for (const each of [schema, protectSchema(schema)]) {
      expect((await run(each, "{ salary }", ["salary"])).errors).toEqual(["salary FORBIDDEN more"]);
      expect((await run(each, "{ salary }", ["more"])).errors).toEqual(["salary FORBIDDEN salary"]);
      expect(await run(each, "{ salary }", ["salary", "more"])).toEqual({ data: { salary: 2 } });
    }
  });

  test("guards a subscription's source and its events", async () => {
    const { schema, isOwner } = start();
    const fields = schema.getSubscriptionType().getFields();
    const source = vi.fn(async function* () {
      yield { raises: 5 };
    });
    fields.raises = { ...fields.raises, subscribe: source };
    const open = (authorities): any =>
      subscribe({ schema, document: parse("subscription { raises }"), contextValue: { authorities, user: "ada" } });
    expect(summarize(await open([])).errors).toEqual(["raises FORBIDDEN salary"]);
    expect(source).not.toHaveBeenCalled();
    expect(summarize((await (await open(["salary"])).next()).value)).toEqual({ data: { raises: 5 } });
    expect(isOwner).toHaveBeenCalledTimes(2);
  });
});

test("a policy is asked once when a copy has wrapped the guard and is protected again", async () => {
  const { schema, isOwner } = start();
  const wrapped = mapSchema(schema, {
    [MapperKind.OBJECT_FIELD]: (field) => ({ ...field, resolve: cached(field.resolve) }),
  });
  const again = protectSchema(wrapped);
  expect(await run(again, "{ own }", [], as("ada"))).toEqual({ data: { own: 1 } });
  expect(isOwner).toHaveBeenCalledTimes(1);
  expect((await run(again, "{ own }", [], as("bob"))).errors).toEqual(["own FORBIDDEN all"]);
});

test("protectSchema keeps what servers hang on types, fields, arguments and enum values", () => {
  const plain = build(`type Query { a(level: Level): Int @permission(name: "a") } enum Level { LOW }`);
  const placesOf = (schema) => {
    const { a } = schema.getQueryType().getFields();
    return [schema.getQueryType(), a, a.args[0], schema.getType("Level").getValue("LOW")];
  };
  const hidden = Symbol("hidden");
  for (const place of placesOf(plain)) Object.assign(place, { complexity: 3, [hidden]: 4 });
  for (const place of placesOf(protectSchema(plain))) expect([place.complexity, place[hidden]]).toEqual([3, 4]);
});
