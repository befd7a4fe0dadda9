import { graphql, graphqlSync, GraphQLError } from "graphql";
import { afterEach, describe, expect, it, vi } from "vitest";
import { protect, run } from "../support/schemas.js";

const sdl = `
  type Query { rows: [Row] }
  type Row { a: Int @permission(name: "a"), required: Int! @permission(name: "a"), own: Int @permission(policy: "no") }`;
const resolvers = { Query: { rows: () => [{ a: 1 }, { a: 2 }] } };
const protectRows = (options) => protect(sdl, resolvers, { policies: { no: () => false }, ...options });
const denied = { data: { rows: [{ a: null }, { a: null }] }, errors: ["rows.0.a FORBIDDEN a", "rows.1.a FORBIDDEN a"] };

afterEach(() => vi.restoreAllMocks());

describe("onDenied", () => {
  it("hears of each denial", async () => {
    const onDenied = vi.fn();
    await run(protectRows({ onDenied }), "{ rows { x: a } }", []);
    const rule = { coordinate: "Row.a", source: "directive" };
    const denial = { coordinate: "Row.a", code: "FORBIDDEN", permissions: ["a"], rule, context: { authorities: [] } };
    expect(onDenied.mock.calls).toEqual([0, 1].map((index) => [{ ...denial, path: ["rows", index, "x"] }]));
  });

  it.each([
    [
      "throws",
      () => {
        throw new Error("audit");
      },
    ],
    ["rejects", () => Promise.reject(new Error("audit"))],
    ["hangs", () => new Promise(() => undefined)],
    ["edits the denial", (denial) => denial.permissions.pop() + denial.path.pop()],
  ])("changes nothing when it %s", async (_, onDenied) => {
    vi.spyOn(console, "error").mockImplementation(() => undefined);
    expect(await run(protectRows({ onDenied }), "{ rows { a } }", [])).toEqual(denied);
  });
});

describe("denialError", () => {
  it("may return one shared error, which stays as it was and is each denial's original", async () => {
    const shared = new GraphQLError("No");
    const { errors } = await graphql({ schema: protectRows({ denialError: () => shared }), source: "{ rows { a } }" });
    expect(errors!.map(({ path, originalError }) => [path![1], originalError === shared])).toEqual([
      [0, true],
      [1, true],
    ]);
    expect(shared.path).toBeUndefined();
  });

  it("builds the error, which gets its path", async () => {
    const denialError = () => new GraphQLError("Interdit", { extensions: { code: "NON" } });
    expect((await run(protectRows({ denialError }), "{ rows { a } }", [])).errors).toEqual([
      "rows.0.a NON",
      "rows.1.a NON",
    ]);
  });

  it.each([
    [
      "throws",
      () => {
        throw new Error("secret");
      },
    ],
    ["returns nothing", () => undefined],
    ["returns a value", () => 5],
    ["rejects", () => Promise.reject(new Error("secret"))],
  ])("gives way to the default error when it %s", async (_, denialError) => {
    const logged = vi.spyOn(console, "error").mockImplementation(() => undefined);
    expect(await run(protectRows({ denialError }), "{ rows { a } }", [])).toEqual(denied);
    expect(logged).toHaveBeenCalledOnce();
  });
});

describe('reportDenials: "once"', () => {
  it("reports each position once in each operation, and audits every value", async () => {
    const onDenied = vi.fn();
    const schema = protectRows({ reportDenials: "once", onDenied });
    const rows = [0, 1].map(() => ({ a: null, b: null }));
    for (const round of [1, 2]) {
      expect(await run(schema, "{ rows { ...F } more: rows { ...F } } fragment F on Row { a b: a }", [])).toEqual({
        data: { rows, more: rows },
        errors: ["rows.0.a", "rows.0.b", "more.0.a", "more.0.b"].map((path) => `${path} FORBIDDEN a`),
      });
      expect(onDenied).toHaveBeenCalledTimes(8 * round);
    }
  });

  it("still reports each non-null field and each refusal of a policy", async () => {
    const schema = protectRows({ reportDenials: "once" });
    expect((await run(schema, "{ rows { required } }", [])).errors).toEqual([
      "rows.0.required FORBIDDEN a",
      "rows.1.required FORBIDDEN a",
    ]);
    expect((await run(schema, "{ rows { own } }", [])).errors).toEqual([
      "rows.0.own FORBIDDEN",
      "rows.1.own FORBIDDEN",
    ]);
  });
});

describe("a denial's error", () => {
  it("lists a few locations only, however often the query repeats the field", async () => {
    const { errors } = await graphql({ schema: protectRows({}), source: `{ rows { ${"a ".repeat(50)} } }` });
    expect(errors![0].locations).toHaveLength(10);
  });

  it("can be edited by a formatter without touching another", async () => {
    const { errors } = await graphql({
      schema: protectRows({}),
      source: "{ rows { a } }",
      contextValue: { authorities: [] },
    });
    const [first, second]: any = errors;
    Object.assign(first, { message: "x", stack: "y", originalError: new Error("z") });
    first.extensions.permissions.pop();
    expect([first.toJSON().message, first.stack]).toEqual(["x", "y"]);
    expect([second.stack, second.extensions.permissions]).toEqual([
      "GraphQLError: You are not allowed to access Row.a.",
      ["a"],
    ]);
  });
});

describe("a denied non-null field", () => {
  it("takes its parent with it, synchronously", () => {
    const result = graphqlSync({ schema: protectRows({}), source: "{ rows { required } }" });
    expect(result.data).toEqual({ rows: [null, null] });
  });
});
