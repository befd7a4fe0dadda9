import { getTableName, is, sql, type SQL, type Table } from "drizzle-orm";
import { alias, PgTable } from "drizzle-orm/pg-core";
import { isSchema, responsePathAsArray, type GraphQLResolveInfo } from "graphql";
import { conditionOf } from "../enforce/ask-policy.js";
import { decideRules } from "../enforce/decide-in-operation.js";
import { isDenial } from "../decide/decision.js";
import type { DenialReason } from "../decide/denial.js";
import type { Guard } from "../enforce/guard.js";
import type { Policies } from "../decide/policy.js";
import { reportDenial } from "../enforce/denial/report-denial.js";
import type { Settings } from "../enforce/settings.js";
import type { Field } from "../rules/declarations.js";
import { fieldWithRules } from "../rules/model.js";
import { POLICY_KEYS, type DeclaredRule } from "../rules/rule.js";
import { checkKeys } from "../util/check-options.js";
import { describeValue } from "../util/describe-value.js";
import { onWholeSchema } from "../access/view/whole-schema.js";
import { tableOf, type CallerCondition } from "./table-condition.js";
import { toSql, type ConditionOn } from "./to-sql.js";
import type { RowsOptions } from "./types.js";

/** Rules whose policies are all `caller` or row policies, and what they are decided with. */
export interface RowRules {
  readonly settings: Settings;
  readonly policies: Policies;
  readonly rules: readonly DeclaredRule[];
}

/** One call of `allowedRows` or `where`. */
export interface RowsCall extends RowsOptions {
  /** Of the function, for messages. */
  readonly name: string;
  readonly context: unknown;
  readonly info: GraphQLResolveInfo;
}

const ORIGINAL_NAME = Symbol.for("drizzle:OriginalName");

export function rowsCall(name: string, context: unknown, info: unknown, options: RowsOptions): RowsCall {
  if (!isSchema((info as Partial<GraphQLResolveInfo> | null | undefined)?.schema)) {
    throw new TypeError(`${name}: expected the resolver's context and then its info, got ${describeValue(info)}.`);
  }
  if (is(options, PgTable)) throw new TypeError(`${name}: expected options, got a table. Write { table }.`);
  checkKeys(name, options, ["table"]);
  const { table } = options;
  if (table !== undefined && !is(table, PgTable) && (typeof table !== "string" || table === "")) {
    throw new TypeError(`${name}: expected "table" to be an alias or its name, got ${describeValue(table)}.`);
  }
  return { name, context, info: onWholeSchema(info as GraphQLResolveInfo), table };
}

export function fieldOf({ info }: RowsCall): Field {
  return info.parentType.getFields()[info.fieldName] as Field;
}

/** The rows that pass all these rules. The guard's own code decides, and the policies that it leaves become SQL. */
export async function rowsSql(call: RowsCall, groups: readonly RowRules[]): Promise<SQL> {
  const { context, info } = call;
  const inQuery = tableInQuery(call, groups);
  const conditions: ConditionOn[] = [];
  for (const { settings, policies, rules } of groups) {
    const guard: Guard = { field: fieldWithRules(info.parentType, fieldOf(call), rules), settings, policies };
    const operation = settings.operations.of(context, info);
    const errorOf = (reason: DenialReason): Error =>
      reportDenial({ guard, operation, context }, reason, responsePathAsArray(info.path), info.fieldNodes);

    const decision = await decideRules(guard, operation, rules);
    if (isDenial(decision)) {
      if (decision.isError) throw errorOf(decision);
      return sql`false`;
    }
    for (const policy of decision) {
      const found = await conditionOf(policy, context);
      if (isDenial(found)) throw errorOf(found);
      conditions.push({
        condition: (found as CallerCondition).condition,
        table: inQuery ?? (tableOf(policy) as Table),
      });
    }
  }
  return toSql(conditions);
}

// Checked against every policy, also those that this caller bypasses, so that a mistake shows for all callers.
function tableInQuery({ name, table }: RowsCall, groups: readonly RowRules[]): Table | undefined {
  if (table === undefined) return undefined;
  const tables = groups.flatMap(({ policies, rules }) =>
    rules.flatMap((rule) => POLICY_KEYS.flatMap((key) => tableOf(policies.get(rule[key] ?? "")) ?? [])),
  );
  const [first] = tables;
  if (!is(first, PgTable)) return undefined;
  const aliased = typeof table === "string" ? alias(first, table) : table;
  const other = tables.find((each) => originalNameOf(each) !== originalNameOf(aliased));
  if (other === undefined) return aliased;
  throw new TypeError(`${name}: "table" is not an alias of "${getTableName(other)}", which a row policy is about.`);
}

function originalNameOf(table: Table): unknown {
  return (table as { [ORIGINAL_NAME]?: string })[ORIGINAL_NAME];
}
