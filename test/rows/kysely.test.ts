import { rowPolicy } from "graphql-granular-permissions/drizzle";
import { allowedCondition } from "graphql-granular-permissions/rows";
import { Kysely, PostgresDialect, sql } from "kysely";
import { test } from "vitest";
import { importSample, samplesIn } from "../support/samples.js";
import { expectAgreement } from "./agreement.js";
import { CASE_BLIND } from "./generate.js";

// Each key names its column, as in the recipe.
const renamed = (node) =>
  node.key ? { ...node, key: `the ${node.key}` } : { [node.and ? "and" : "or"]: (node.and ?? node.or).map(renamed) };

test("the guard, the recipe for Kysely and a plain model allow the same rows", async () => {
  const { toSql } = await importSample(samplesIn("docs/ownership/rows.md", "ts", "Any other data layer")[0]);
  const byHand = (allowed, { below, above, nullKey }) =>
    sql`${allowed} and (id < ${below} or id > ${above} or ${sql.ref(`the ${nullKey}`)} is null)`;
  async function allowed(context, info, filter) {
    const found = await allowedCondition("Row", context, info);
    const where = found.kind === "some" ? toSql(renamed(found.condition)) : sql.lit(found.kind === "all");
    return filter ? byHand(where, filter) : where;
  }
  await expectAgreement({
    leftOut: CASE_BLIND,
    async open({ db }) {
      const kysely = new Kysely<any>({ dialect: new PostgresDialect({ pool: db.$client }) });
      const select = (name, where) => kysely.selectFrom(name).select("id").where(where).execute();
      return ({ name, table }) => ({
        rowPolicy: (condition) => rowPolicy(table, condition),
        all: () => db.select().from(table),
        allowed,
        byHand,
        select: (where) => select(name, where),
        count: async (where) => (await select(name, where)).length,
        update: (where: any) => kysely.updateTable(name).set({ touched: true }).where(where).execute(),
        delete: (where: any) => kysely.deleteFrom(name).where(where).execute(),
      });
    },
  });
});
