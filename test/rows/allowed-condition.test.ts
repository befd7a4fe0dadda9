import { integer, pgTable } from "drizzle-orm/pg-core";
import * as drizzle from "graphql-granular-permissions/drizzle";
import { allowedCondition, rowPolicy } from "graphql-granular-permissions/rows";
import { expect, test } from "vitest";
import { protect, run } from "../support/schemas.js";
import { asCaller } from "./support.js";

const rulesOf = (...policies) => ({
  policies: { ...policies.reduce((all, policy, index) => ({ ...all, [`p${index}`]: policy }), {}) },
  rules: policies.map((_, index) => ({ policy: `p${index}` })),
});
const allowedBy = (...policies) =>
  asCaller((context, info) => allowedCondition("Note", context, info), rulesOf(...policies));
const saying = (condition) => rowPolicy(() => condition);

test.each<any>([
  [[], { kind: "all" }],
  [[true, [{ id: 1 }, true]], { kind: "all" }],
  [[{ id: 1 }, false], { kind: "none" }],
  [[[{ id: { in: [] } }, { id: undefined }, { id: NaN }]], { kind: "none" }],
  [[true, [{ id: 1 }, { id: null }]], { kind: "some", condition: { key: "id", in: [1] } }],
])("the conditions %j give %j", async (conditions, expected) => {
  expect(await allowedBy(...conditions.map(saying))).toEqual(expected);
});

test("joins the row policies of any entry", async () => {
  const ofTable = drizzle.rowPolicy(pgTable("notes", { team: integer() }), () => ({ team: { in: ["7" as any, 8] } }));
  expect((await allowedBy(saying([{ a: "x", b: { isNull: true } }, { c: true }]), ofTable)).condition).toEqual({
    and: [
      {
        or: [
          {
            and: [
              { key: "a", in: ["x"] },
              { key: "b", isNull: true },
            ],
          },
          { key: "c", in: [true] },
        ],
      },
      { key: "team", in: [7, 8] },
    ],
  });
});

test("an ORM's entry refuses a policy that has no table of its own, also for a caller who bypasses it", async () => {
  const options = { policies: { p: saying(true) }, rules: [{ name: "all", orPolicy: "p" }], authorities: ["all"] };
  await expect(asCaller((context, info) => drizzle.allowedRows("Note", context, info), options)).rejects.toThrow(
    'Note has a row policy from "graphql-granular-permissions/rows"',
  );
});

test("the guard compares strictly, and fails on a missing key or a value that it cannot compare", async () => {
  const guarded = (condition, owners) => {
    const Query = { notes: () => owners.map((owner, id) => ({ id, owner })) };
    const sdl = `type Query { notes: [Note] } type Note @permission(policy: "mine") { id: Int }`;
    const options = { policies: { mine: saying(condition) }, onDenied: () => undefined };
    return run(protect(sdl, { Query }, options), "{ notes { id } }", []);
  };
  for (const [id, owner] of [1, "1", 1n, true].entries()) {
    expect(await guarded({ owner }, [1, "1", 1n, true, null])).toEqual({ data: { notes: [{ id }] } });
  }
  const failure = { data: { notes: null }, errors: ["notes INTERNAL_SERVER_ERROR"] };
  expect(await guarded({ owner: 1 }, [undefined])).toEqual(failure);
  expect(await guarded({ owner: 1 }, [{ id: 1 }])).toEqual(failure);
  expect(await guarded({ owner: new Date(0) }, [1])).toEqual(failure);
});
