import { getTableColumns, type Table } from "drizzle-orm";
import type { NamedPolicy, ObjectCondition } from "../decide/policy.js";
import { andThen, type MaybePromise } from "../util/maybe-promise.js";
import { readCondition, type Condition } from "./read-condition.js";
import { testRow } from "./test-row.js";
import type { RowPolicyInput } from "./types.js";

/** What a row policy asks of the rows of one operation. */
export interface CallerCondition extends ObjectCondition {
  readonly condition: Condition;
}

/** The `[CONDITION]` of a row policy. */
export interface TableCondition {
  (input: RowPolicyInput): MaybePromise<CallerCondition>;
  readonly table: Table;
}

export function tableCondition(table: Table, conditionFor: (input: RowPolicyInput) => unknown): TableCondition {
  const columns = getTableColumns(table);
  const read = (given: unknown): CallerCondition => {
    const condition = readCondition(given, columns);
    return { condition, test: (object) => testRow(condition, object) };
  };
  return Object.assign((input: RowPolicyInput) => andThen(conditionFor(input), read), { table });
}

/** The table of a row policy, or undefined for any other policy. */
export function tableOf(policy: NamedPolicy | undefined): Table | undefined {
  return (policy?.condition as TableCondition | undefined)?.table;
}
