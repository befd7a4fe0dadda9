import { addResolversToSchema } from "@graphql-tools/schema";
import { execute, graphql, parse } from "graphql";
import { wildcards } from "graphql-granular-permissions";
import { afterEach, describe, expect, it, vi } from "vitest";
import { protect, run, summarize } from "../support/schemas.js";

const sdl = `
  type Query { a: Int @permission(name: "post:a"), b: Int @permission(name: "b"), open: Int, rows: [Row] @permission(authenticated: true) }
  type Row { a: Int @permission(name: "post:a") }`;
const resolvers = { Query: { a: () => 1, b: () => 2, open: () => 3, rows: () => [{ a: 1 }, { a: 1 }] } };

afterEach(() => vi.restoreAllMocks());

describe("authorities", () => {
  const schema = protect(sdl, resolvers, { onDenied: () => undefined });
  const many = Array.from({ length: 500 }, (_, index) => `p${index}`);

  it.each([
    ["an array", ["post:a"]],
    ["a long array", [...many, "post:a"]],
    ["a Set", new Set(["post:a"])],
    ["an iterator", ["post:a"].values()],
    ["a scope string", " openid  post:a ab"],
    ["an object with has", { has: (name) => name === "post:a" }],
    ["wildcards", wildcards(["post:*"])],
    ["a promise", Promise.resolve(["post:a"])],
  ])("may be %s", async (_, authorities) => {
    expect(await run(schema, "{ a b }", authorities)).toEqual({ data: { a: 1, b: null }, errors: ["b FORBIDDEN b"] });
  });

  it("that hold a field's permission must still pass all else that it asks", async () => {
    const fields = `
      first: Int @permission(name: "p")
      same: Int @permission(name: "p")
      second: Int @permission(anyOf: ["q", "p"])
      two: Int @permission(name: "p") @permission(name: "q")
      policy: Int @permission(name: "p", policy: "never")
      orPolicy: Int @permission(name: "p", orPolicy: "never")
      denied: Int @permission(name: "p")`;
    const options = { policies: { never: () => false }, rules: { "Query.denied": "deny" } };
    const rootValue = { first: 1, same: 1, second: 1, two: 1, policy: 1, orPolicy: 1, denied: 1 };
    const source = `{ ${Object.keys(rootValue).join(" ")} }`;
    const { data } = await run(protect(`type Query { ${fields} }`, {}, options), source, ["p"], { rootValue });
    expect(data).toEqual({ ...rootValue, two: null, policy: null, denied: null });
  });

  it("answer alike however many permissions an operation asks about", async () => {
    const names = many.slice(0, 100);
    const schema = protect(
      `type Query { ${names.map((name) => `${name}: Int @permission(name: "${name}")`).join(" ")} }`,
    );
    const { errors } = await run(schema, `{ ${names.join(" ")} }`, names.slice(1, -1));
    expect(errors).toEqual(["p0 FORBIDDEN p0", "p99 FORBIDDEN p99"]);
  });

  it.each([[undefined], [null], [{ authorities: null }]])("are anonymous in a context of %j", async (contextValue) => {
    expect(summarize(await graphql({ schema, source: "{ b }", contextValue })).errors).toEqual(["b UNAUTHENTICATED b"]);
  });

  it.each([
    [true, "but got a boolean"],
    [0, "but got a number"],
    [{ b: true }, "but got an object"],
    [() => ["b"], "but got a function"],
    [new String("b"), "but got an object"],
    [["b", 1], "but one is a number"],
    [[["b"]], "but one is an array"],
    [{ has: () => 1 }, "but gave a number"],
    [{ has: () => Promise.reject(new Error("late")) }, "but gave a promise"],
  ])("deny, and name the cause, when they are strange (%#)", async (authorities, cause) => {
    const { data, errors } = await graphql({ schema, source: "{ b open }", contextValue: { authorities } });
    expect(data).toEqual({ b: null, open: 3 });
    expect(errors).toMatchObject([
      { message: expect.stringContaining(cause), extensions: { code: "INTERNAL_SERVER_ERROR" } },
    ]);
  });

  it.each([
    [
      "throws",
      (cause) => () => {
        throw cause;
      },
    ],
    ["rejects", (cause) => () => Promise.reject(cause)],
    [
      "gives a has() that throws",
      (cause) => () => ({
        has() {
          throw cause;
        },
      }),
    ],
  ])("deny when their function %s, and only the owner learns why", async (_, failing) => {
    const cause = new Error("password=hunter2");
    const logged = vi.spyOn(console, "error").mockImplementation(() => undefined);
    const result = await graphql({
      schema: protect(sdl, resolvers, { authorities: failing(cause) }),
      source: "{ a b }",
    });
    expect(summarize(result).errors).toEqual(["a INTERNAL_SERVER_ERROR", "b INTERNAL_SERVER_ERROR"]);
    expect(JSON.stringify(result) + result.errors![0].stack).not.toContain("hunter2");
    expect(logged.mock.calls).toEqual([[expect.stringContaining("Query.a"), cause]]);
  });

  it("are read once an operation, and only if a guarded field is reached", async () => {
    const authorities = vi.fn(async () => ["post:a", "b"]);
    const schema = protect(sdl, resolvers, { authorities });
    await run(schema, "{ open }");
    expect(authorities).toHaveBeenCalledTimes(0);
    await run(schema, "{ a b rows { a } }");
    expect(authorities).toHaveBeenCalledTimes(1);
  });

  it("are read again for each operation on a reused context", async () => {
    const contextValue = { authorities: ["b"] };
    const document = parse("{ b }");
    const variableValues = {};
    expect((await execute({ schema, document, contextValue, variableValues })).data).toEqual({ b: 2 });
    contextValue.authorities.pop();
    expect((await execute({ schema, document, contextValue, variableValues })).data).toEqual({ b: null });
  });

  it("are never shared between operations that interleave", async () => {
    const authorities = vi.fn(async (context) => context.authorities);
    const slowRows = () =>
      Array.from({ length: 5 }, (_, index) => new Promise((done) => setTimeout(done, index, { a: 1 })));
    const schema = protect(sdl, { Query: { rows: slowRows } }, { authorities });
    const results = await Promise.all(
      [0, 1, 2, 3].map((index) => run(schema, "{ rows { a } }", index % 2 ? ["post:a"] : [])),
    );
    expect(results.map(({ data }) => data.rows.map(({ a }) => a ?? 0).join(""))).toEqual([
      "00000",
      "11111",
      "00000",
      "11111",
    ]);
    expect(authorities).toHaveBeenCalledTimes(4);
  });

  it("cost no promise below the first guarded field when they are async", async () => {
    const schema = protect(sdl, resolvers, { authorities: async () => ["post:a"] });
    const guarded = vi.fn((schema.getType("Row") as any).getFields().a.resolve);
    await run(addResolversToSchema({ schema, resolvers: { Row: { a: guarded } } }), "{ rows { a } }");
    expect(guarded.mock.results.map(({ value }) => value)).toEqual([1, 1]);
  });
});

it("an operation that `authorities` starts for another caller gets nothing of the first one's", async () => {
  let inner;
  function authorities(context) {
    if (context.isHolder) inner ??= execute({ schema, document: parse("{ rows { pay } }"), contextValue: {} });
    return context.isHolder ? ["pay"] : [];
  }
  const schema = protect(
    `type Query { rows: [Row] } type Row { pay: Int @permission(name: "pay") }`,
    { Query: { rows: (_, __, { isHolder }) => [{ pay: 1 }, isHolder ? null : Promise.resolve({ pay: 2 })] } },
    { authorities },
  );
  await run(schema, "{ rows { pay } }", undefined, { context: { isHolder: true } });
  expect((await inner).data).toEqual({ rows: [{ pay: null }, { pay: null }] });
});
