import { CONDITION, type NamedPolicy, type ObjectCondition } from "../decide/policy.js";
import { describeValue } from "../util/describe-value.js";
import { andThen, type MaybePromise } from "../util/maybe-promise.js";
import { readCondition, type Condition } from "./read-condition.js";
import type { Table } from "./table.js";
import { testRow } from "./test-row.js";
import type { ObjectPolicy, RowPolicyInput } from "./condition-types.js";

/** What a row policy asks of the rows, for one caller. */
export interface CallerCondition extends ObjectCondition {
  readonly condition: Condition;
}

/** The `[CONDITION]` of a row policy. */
export interface TableCondition<TTable extends Table = Table> {
  (input: RowPolicyInput): MaybePromise<CallerCondition>;
  readonly table: TTable;
}

/** Makes the `object` policy of a condition. `methodsOf` gives what an adapter adds to it. */
export function makeRowPolicy<TTable extends Table, TMethods extends object>(
  table: TTable,
  conditionFor: (input: RowPolicyInput) => unknown,
  methodsOf: (ofCaller: TableCondition<TTable>) => TMethods,
): ObjectPolicy & TMethods {
  if (typeof conditionFor !== "function") {
    throw new TypeError(`rowPolicy: expected a function that returns a condition, got ${describeValue(conditionFor)}.`);
  }
  const read = (given: unknown): CallerCondition => {
    const condition = readCondition(given, table.columns);
    return { condition, test: (object) => testRow(condition, object) };
  };
  const ofCaller = Object.assign((input: RowPolicyInput) => andThen(conditionFor(input), read), { table });
  const policy = { object: askerOf(ofCaller) };
  // Not enumerable: a policy has one key, and a copy with another `object` function must not keep this condition.
  Object.defineProperty(policy, CONDITION, { value: ofCaller });
  for (const [key, value] of Object.entries(methodsOf(ofCaller) as Record<string, unknown>)) {
    Object.defineProperty(policy, key, { value });
  }
  return policy as ObjectPolicy & TMethods;
}

export function askerOf(ofCaller: TableCondition): ObjectPolicy["object"] {
  return ({ object, ...caller }) => andThen(ofCaller(caller), (known) => known.test(object));
}

/** The table of a row policy, or undefined for any other policy. */
export function tableOf(policy: NamedPolicy | undefined): Table | undefined {
  return (policy?.condition as TableCondition | undefined)?.table;
}
