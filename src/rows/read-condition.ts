import { MisuseError } from "../decide/denial.js";
import { describeValue } from "../util/describe-value.js";
import { ignoreRejection } from "../util/maybe-promise.js";
import { didYouMean } from "../util/near-match.js";
import { columnTypeOf, type Normalize, type Value } from "./column-types.js";
import type { Table } from "./table.js";

/** What one column must hold: null, or one of some values. */
export type ColumnTest =
  | { readonly key: string; readonly isNull: true }
  | { readonly key: string; readonly isNull: false; readonly values: ReadonlySet<Value>; readonly ofRow: Normalize };

/** A valid condition, in the one form that both the guard and the queries are made from. */
export interface Condition {
  /** A row passes if it passes all the tests of one alternative. With no alternative, none passes. */
  readonly alternatives: readonly (readonly ColumnTest[])[];
  /** Every column that was named, also in an alternative that nothing can match. */
  readonly keys: readonly string[];
}

type Columns = Table["columns"];

/** Checks all of what a row policy's function returned. Throws a `MisuseError` for a mistake in it. */
export function readCondition(given: unknown, columns: Columns): Condition {
  const all = [given].flat(Infinity).flatMap((each) => (each === false ? [] : [readAlternative(each, columns)]));
  const possible = all.filter((tests) => tests.every((test) => test.isNull || test.values.size > 0));
  return {
    alternatives: possible.some((tests) => tests.length === 0) ? [[]] : possible,
    keys: [...new Set(all.flat().map(({ key }) => key))],
  };
}

function readAlternative(given: unknown, columns: Columns): ColumnTest[] {
  if (given === true) return [];
  if (!isPlainObject(given)) {
    ignoreRejection(given);
    const isSql = typeof (given as { getSQL?: unknown } | null | undefined)?.getSQL === "function";
    throw new MisuseError(
      `A row policy's condition is true, false, a plain object of columns or an array of these, ` +
        `but got ${isSql ? "SQL, which the guard cannot check" : describeValue(given)}.`,
    );
  }
  const tests = Object.entries(given).map(([key, wanted]) => readTest(key, wanted, columns));
  if (tests.length > 0) return tests;
  throw new MisuseError("A row policy's condition is an empty object. Write true for every row, or false for none.");
}

function readTest(key: string, wanted: unknown, columns: Columns): ColumnTest {
  const column = columns?.get(key);
  if (columns !== undefined && column === undefined) {
    const hint = didYouMean(key, [...columns.keys()]);
    throw new MisuseError(`A row policy's table has no column ${JSON.stringify(key)}.${hint}`);
  }
  if (hasOnly(wanted, "isNull") && wanted.isNull === true) {
    if (column?.type !== "opaque") return { key, isNull: true };
    throw new MisuseError(
      `The column "${key}" holds ${column.holds}, whose null JavaScript cannot tell from SQL's. Test another.`,
    );
  }
  const { ofCondition, ofRow } = columnTypeOf(key, column);
  const values = new Set<Value>();
  for (const each of valuesOf(key, wanted)) {
    ignoreRejection(each);
    const value = each === null || each === undefined ? undefined : ofCondition(each);
    if (value !== undefined) values.add(value);
  }
  return { key, isNull: false, values, ofRow };
}

function valuesOf(key: string, wanted: unknown): Iterable<unknown> {
  if (!isPlainObject(wanted) && !Array.isArray(wanted)) return [wanted];
  const values = hasOnly(wanted, "in") ? (wanted.in ?? []) : undefined;
  if (Array.isArray(values) || values instanceof Set) return values as Iterable<unknown>;
  ignoreRejection(values);
  throw new MisuseError(`The column "${key}" takes a value, { in: [values] } or { isNull: true }.`);
}

function hasOnly(value: unknown, key: string): value is Record<string, unknown> {
  return isPlainObject(value) && Object.hasOwn(value, key) && Object.keys(value).length === 1;
}

// Inherited keys would be skipped, and the condition would match more rows than it seems to.
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
