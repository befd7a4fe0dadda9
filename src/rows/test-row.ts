import { MisuseError } from "../decide/denial.js";
import type { Value } from "./column-types.js";
import type { ColumnTest, Condition } from "./read-condition.js";

type Row = Readonly<Record<string, unknown>>;

/** Whether the condition's SQL would select this row. Throws if the row lacks a column that the condition names. */
export function testRow({ alternatives, keys }: Condition, object: unknown): boolean {
  const row = object as Row;
  // All of them, so that the mistake shows at the first row and not only at some.
  for (const key of keys) {
    if (row[key] !== undefined) continue;
    throw new MisuseError(`A row lacks the column "${key}", which its policy needs. Select it in the query.`);
  }
  for (const tests of alternatives) if (passesAll(tests, row)) return true;
  return false;
}

function passesAll(tests: readonly ColumnTest[], row: Row): boolean {
  for (const test of tests) if (!passes(test, row[test.key])) return false;
  return true;
}

function passes(test: ColumnTest, held: unknown): boolean {
  if (test.isNull || held === null) return test.isNull && held === null;
  if (test.values.has(held as Value)) return true;
  const value = test.ofRow(held);
  return value !== undefined && test.values.has(value);
}
