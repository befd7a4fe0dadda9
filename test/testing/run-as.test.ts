import assert from "node:assert";
import { GraphQLError, parse } from "graphql";
import { wildcards } from "graphql-granular-permissions";
import { runAs } from "graphql-granular-permissions/testing";
import { describe, expect, it } from "vitest";
import { build, protect } from "../support/schemas.js";

const sdl = `
  type Query {
    staff(count: Int = 2): [Employee] @permission(name: "staff:read")
    boss: Employee!
    own: Int
  }
  type Subscription { hired: Int @permission(name: "staff:read") }
  type Employee {
    id: Int
    salary: Int @permission(name: "salary:read", orPolicy: "isSelf")
    iban: String! @permission(name: "iban:read")
    note: String @permission(name: "note:read")
  }`;
const resolvers = {
  Query: {
    staff: (_, { count }) => Array.from({ length: count }, (_, id) => ({ id, salary: 10 })),
    boss: () => ({ id: 0 }),
    own: () => new GraphQLError("Not today.", { extensions: { code: "FORBIDDEN" } }),
  },
  Subscription: { hired: { subscribe: async function* () {} } },
};
const isSelf = async ({ parent, context }) => parent.id === context.user.id;
const staff = (options = {}) => protect(sdl, resolvers, { policies: { isSelf }, ...options });

describe("runAs", () => {
  it("gives plain data and the denied paths, and leaves the context alone", async () => {
    const context = Object.freeze({ user: { id: 1 } });
    assert.deepStrictEqual(await runAs(staff(), ["staff:read"], "{ staff { pay: salary } }", { context }), {
      data: { staff: [{ pay: null }, { pay: 10 }] },
      denied: ["staff.0.pay"],
      errors: [],
    });
  });

  class Context {
    #id = 1;
    authorities = ["its own"];
    get user() {
      return { id: this.#id };
    }
    describe() {
      return `${this.#id} ${this.authorities}`;
    }
  }

  it.each([new Context(), Object.freeze(new Context())])("works with private fields and getters", async (context) => {
    const result = await runAs(staff(), ["staff:read"], "{ staff { salary } }", { context });
    expect(result).toMatchObject({ denied: ["staff.0.salary"], errors: [] });
  });

  it("keeps concurrent runs on one instance apart, and leaves it as it was", async () => {
    const who = async (_, __, context) => {
      context.seen = context.authorities;
      await new Promise(setImmediate);
      return `${context instanceof Context} ${context.describe()} ${{ ...context }.seen}`;
    };
    const schema = protect(`type Query { who: String, f: Int @permission(name: "a") }`, { Query: { who } });
    const context = new Context();
    expect(await Promise.all(["a", "b"].map((name) => runAs(schema, [name], "{ who f }", { context })))).toMatchObject([
      { data: { who: "true 1 a a" }, denied: [] },
      { data: { who: "true 1 b b" }, denied: ["f"] },
    ]);
    assert.deepStrictEqual(context, new Context());
  });

  it("reads a getter only when a resolver does", async () => {
    const context = {
      get user() {
        throw new Error("Nobody is signed in.");
      },
    };
    expect((await runAs(staff(), null, "{ boss { id } }", { context })).errors).toEqual([]);
  });

  it("takes authorities in every form, in place of the schema's own function", async () => {
    const schema = staff({ authorities: (context) => context.token.scopes });
    const denied = async (authorities) => (await runAs(schema, authorities, parse("{ staff { id } }"))).denied;
    const holders = ["a staff:read", new Set(["staff:read"]), wildcards(["*"]), Promise.resolve(["staff:read"])];
    expect(await Promise.all([null, [], ...holders].map(denied))).toEqual([["staff"], ["staff"], [], [], [], []]);
  });

  it("finds every denial, however the schema reports them, in the order of the rows", async () => {
    const schema = staff({ reportDenials: "once", denialError: () => new Error("Nein.") });
    const source = "query ($count: Int) { staff(count: $count) { note } }";
    const { denied, errors } = await runAs(schema, ["staff:read"], source, { variables: { count: 12 } });
    expect(denied).toEqual(Array.from({ length: 12 }, (_, row) => `staff.${row}.note`));
    expect(errors).toEqual([]);
  });

  it("names the denied field, and not the parent that it nulls", async () => {
    expect(await runAs(staff(), [], "{ boss { iban } }")).toEqual({ data: null, denied: ["boss.iban"], errors: [] });
  });

  it("takes no resolver's error for a denial, and shows a policy's crash", async () => {
    const { denied, errors } = await runAs(staff({ onDenied: () => undefined }), [], "{ own boss { salary } }");
    expect(denied).toEqual(["boss.salary"]);
    expect(errors.map(({ extensions }) => extensions.code)).toEqual(["FORBIDDEN", "INTERNAL_SERVER_ERROR"]);
  });

  it("tells whether a subscription may start", async () => {
    expect((await runAs(staff(), [], "subscription { hired }")).denied).toEqual(["hired"]);
    expect(await runAs(staff(), ["staff:read"], "subscription { hired }")).toEqual({
      data: null,
      denied: [],
      errors: [],
    });
  });

  it.each([
    ["{ staf { id } }", {}, `Did you mean "staff"?`],
    ["{", {}, "Syntax Error"],
    ["query ($n: Int!) { staff(count: $n) { id } }", {}, `"$n"`],
    ["query A { own } query B { own }", {}, "operation name"],
    ["mutation { own }", {}, "mutation"],
    [
      "query ($count: Int) { staff(count: $count) { id } }",
      { variables: { cuont: 1 } },
      `"cuont". Did you mean "count"?`,
    ],
    [
      "query A { own } query B($n: Int) { staff(count: $n) { id } }",
      { operationName: "A", variables: { n: 1 } },
      `no variable "n"`,
    ],
    ["{ own }", { variabels: {} }, `Did you mean "variables"?`],
  ])("rejects %s with %j, which cannot run", async (source, options, message) => {
    await expect(runAs(staff(), [], source, options)).rejects.toThrow(message);
  });

  it("rejects a schema that is not protected, and authorities of no known form", async () => {
    await expect(runAs(build(sdl), [], "{ own }")).rejects.toThrow("Call protectSchema()");
    await expect(runAs(staff(), { admin: true } as any, "{ own }")).rejects.toThrow("Authorities must be");
  });
});
