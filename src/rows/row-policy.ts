import { getTableName, is, type SQL, type Table } from "drizzle-orm";
import { PgTable } from "drizzle-orm/pg-core";
import { guardsOf } from "../enforce/installed-guards.js";
import { CONDITION, type NamedPolicy } from "../decide/policy.js";
import { settingsOf, type Settings } from "../enforce/settings.js";
import { denyRule } from "../rules/parse-rule.js";
import { describeValue } from "../util/describe-value.js";
import { andThen } from "../util/maybe-promise.js";
import { fieldOf, rowsCall, rowsSql, type RowRules, type RowsCall } from "./rows-sql.js";
import { tableCondition, type TableCondition } from "./table-condition.js";
import type { KnownColumns, RowCondition, RowPolicy, RowPolicyInput } from "./types.js";

/**
 * Makes an `object` policy that `allowedRows` can also say in SQL. `condition` is called at most once an operation.
 * Throws a `TypeError` unless it is given a PostgreSQL table and a function. A mistake in what `condition` returns
 * denies, like any policy that throws.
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
  table: TTable & KnownColumns<TTable, TCondition>,
  condition: (input: RowPolicyInput<TContext>) => TCondition | PromiseLike<TCondition>,
): RowPolicy<TContext> {
  if (!is(table, PgTable)) {
    throw new TypeError(`rowPolicy: expected a table from Drizzle's pgTable() first, got ${describeValue(table)}.`);
  }
  if (typeof condition !== "function") {
    throw new TypeError(`rowPolicy: expected a function that returns a condition, got ${describeValue(condition)}.`);
  }
  const ofCaller = tableCondition(table, condition);
  const object: RowPolicy["object"] = ({ object: row, ...caller }) =>
    andThen(ofCaller(caller), (known) => known.test(row));
  const where: RowPolicy["where"] = async (context, info, options = {}) =>
    policySql(rowsCall("where", context, info, options), object as NamedPolicy["ask"], ofCaller);
  // A policy has one key. A copy with another `object` function must not keep this one's condition either.
  return Object.defineProperties(
    { object },
    { where: { value: where }, [CONDITION]: { value: ofCaller } },
  ) as RowPolicy<TContext>;
}

/** Decides as if the resolver's field had a rule with this policy, which need not be among the schema's `policies`. */
function policySql(call: RowsCall, ask: NamedPolicy["ask"], condition: TableCondition): Promise<SQL> {
  const origin = { coordinate: call.info.parentType.name, place: "type", source: "rules" } as const;
  const withPolicy = (settings: Settings): RowRules => {
    const known = [...settings.policies].find(([, policy]) => policy.condition === condition);
    const name = known?.[0] ?? `rowPolicy(${getTableName(condition.table)})`;
    const policies = new Map([[name, { form: "object", ask, condition } as const]]);
    return { settings, policies, rules: [{ ...denyRule(origin), deny: false, policy: name }] };
  };
  return rowsSql(call, settingsAt(call).map(withPolicy));
}

// Schemas that were protected apart and then merged each read the authorities their own way.
function settingsAt(call: RowsCall): Settings[] {
  const guards = guardsOf(fieldOf(call));
  if (guards.length > 0) return guards.map(({ settings }) => settings);
  const settings = settingsOf(call.info.schema);
  if (settings !== undefined) return [settings];
  throw new TypeError("where: the schema is not protected. Serve the schema that protectSchema() returns.");
}
