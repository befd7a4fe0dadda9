import { and, gt, isNull, lt, or, sql } from "drizzle-orm";
import { allowedRows, rowPolicy } from "graphql-granular-permissions/drizzle";
import { test } from "vitest";
import { driverMatrix } from "../../support/full-run.js";
import { expectAgreement } from "../agreement.js";
import { CASE_BLIND } from "../generate.js";
import { DRIVERS } from "../support.js";

function modelOf(db, table) {
  const raw = ({ below, above, nullKey }) => sql`id < ${below} or id > ${above} or ${table[nullKey]} is null`;
  return {
    rowPolicy: (condition) => rowPolicy(table, condition),
    all: () => db.select().from(table),
    allowed: (context, info, filter) => allowedRows("Row", context, info, { and: filter && raw(filter) }),
    byHand: (allowed, { below, above, nullKey }) =>
      and(or(lt(table.id, below), gt(table.id, above), isNull(table[nullKey])), allowed),
    select: (where) => db.select().from(table).where(where),
    count: (where) => db.$count(table, where),
    update: (where) => db.update(table).set({ touched: true }).where(where),
    delete: (where) => db.delete(table).where(where),
  };
}

test.each(driverMatrix(DRIVERS))("the guard, Drizzle on %s and a plain model allow the same rows", (driver) =>
  expectAgreement({
    driver,
    leftOut: driver === "PGlite" ? CASE_BLIND : [],
    open:
      async ({ db }) =>
      ({ table }) =>
        modelOf(db, table),
  }),
);
