import { is, type InferSelectModel, type Table } from "drizzle-orm";
import { PgTable } from "drizzle-orm/pg-core";
import { describeValue } from "../../util/describe-value.js";
import { rowsOfPolicy } from "../rows-of.js";
import { makeRowPolicy } from "../make-policy.js";
import type { ConditionFunction, KnownColumns } from "../condition-types.js";
import { render } from "./allowed-rows.js";
import { checkInternals } from "./check-internals.js";
import { readTable } from "./table.js";
import type { RowCondition, RowPolicy } from "./types.js";

/**
 * Makes an `object` policy that `allowedRows` can also say in SQL. Throws a `TypeError` unless it is given a PostgreSQL
 * table and a function. A mistake in what `condition` returns denies, like any policy that throws.
 *
 * @example
 * const myNotes = rowPolicy(notes, ({ context }) => [{ ownerId: context.user?.id }, { isPublic: true }]);
 * protectSchema(schema, { policies: { myNotes } });
 */
export function rowPolicy<
  TTable extends Table,
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- as in graphql, a context is untyped until it is named
  TContext = any,
  const TCondition extends RowCondition<TTable> = RowCondition<TTable>,
>(
  table: TTable & KnownColumns<InferSelectModel<TTable>, TCondition>,
  condition: ConditionFunction<TContext, TCondition>,
): RowPolicy<TContext> {
  if (!is(table, PgTable)) {
    throw new TypeError(`rowPolicy: expected a table from Drizzle's pgTable() first, got ${describeValue(table)}.`);
  }
  const read = readTable(table);
  checkInternals(read);
  return makeRowPolicy(read, condition, (ofCaller): Pick<RowPolicy, "where"> => ({
    where: async (context, info, options = {}) => render("where", await rowsOfPolicy(ofCaller, context, info), options),
  }));
}
