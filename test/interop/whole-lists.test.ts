import { graphqlSync } from "graphql";
import { describe, expect, it } from "vitest";
import { protect, run } from "../support/schemas.js";

const sdl = `
  type Query { rows: [Row!], grid: [[Row!]!], teams: [Team!], hits: [Hit!], loose: [Row], secrets: [Secret!] }
  type Team { lead: Row! }
  type Row { boss: Int, name: String!, pay: Int! @permission(name: "pay") }
  union Hit = Secret | Row
  type Secret @permission(name: "secret") { id: Int! }`;
const slow = { __typename: "Row", boss: async () => 1, name: "a", pay: 1 };
const quick = { __typename: "Row", boss: null, name: "b", pay: 2 };
const nameless = { ...quick, name: null };
const secret = { __typename: "Secret" };

async function unhandledDuring(action) {
  const reasons: unknown[] = [];
  const record = (reason) => reasons.push(reason);
  process.on("unhandledRejection", record);
  await action();
  await new Promise(setImmediate);
  process.off("unhandledRejection", record);
  return reasons;
}

describe.each([
  ["sync", []],
  ["async", Promise.resolve([])],
])("a denial that nulls a list, with %s authorities, leaves no unhandled rejection", (_, authorities) => {
  const skipNull = "query($n: Boolean = true) { hits { ... on Row { name @skip(if: $n) } } }";

  it.each([
    ["when rows finish at different times", "rows", [slow, quick], "{ rows { boss pay } }"],
    ["when a later row fails by itself", "rows", [slow, nameless], "{ rows { boss name pay } }"],
    ["in any iterable", "rows", new Set([slow, quick]), "{ rows { boss pay } }"],
    ["among promised rows", "rows", [Promise.resolve(quick), quick], "{ rows { pay } }"],
    ["in nested lists", "grid", [[slow], [quick]], "{ grid { boss pay } }"],
    ["from further down", "teams", [{ lead: slow }, { lead: quick }], "{ teams { lead { boss pay } } }"],
    ["behind a union", "hits", [slow, quick], "{ hits { ... on Row { boss pay } } }"],
    ["when the caller makes a later item fail", "hits", [secret, quick], skipNull],
  ])("%s", async (_, field, list, source) => {
    const schema = protect(sdl, { Query: { [field]: () => list } });
    const reasons = await unhandledDuring(async () => {
      expect((await run(schema, source, authorities, { variableValues: { n: null } })).data).toEqual({ [field]: null });
    });
    expect(reasons).toEqual([]);
  });
});

describe("a list that a denial could null", () => {
  const schema = protect(sdl, { Query: { rows: () => [quick, quick] } });

  it("stays synchronous for a caller who passes, and for a query that selects no such field", () => {
    expect(
      graphqlSync({ schema, source: "{ rows { pay } }", contextValue: { authorities: ["pay"] } }).errors,
    ).toBeUndefined();
    expect(graphqlSync({ schema, source: "{ rows { name } }" }).errors).toBeUndefined();
  });

  it("is the only kind of unguarded field that gets a wrapper", () => {
    expect(schema.getQueryType()!.getFields().loose.resolve).toBeUndefined();
  });
});
