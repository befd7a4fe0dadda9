// Each value is brought to one form, which is both compared in JavaScript and bound in SQL. So the two cannot disagree.

import type { Column } from "drizzle-orm";
import { MisuseError } from "../decide/denial.js";
import { describeValue } from "../util/describe-value.js";

export type Value = string | number | bigint | boolean;

/** Gives a value's one form, or undefined if the column could never hold it. Throws for a value of another type. */
export type Normalize = (value: unknown) => Value | undefined;

export interface ColumnType {
  readonly ofCondition: Normalize;
  readonly ofRow: Normalize;
}

const INTEGER_BITS = new Map([
  ["smallint", 16],
  ["smallserial", 16],
  ["integer", 32],
  ["serial", 32],
  ["bigint", 64],
  ["bigserial", 64],
]);

// Every spelling that PostgreSQL reads.
const UUID = /^(?:(?:[\da-f]{4}-?){7}[\da-f]{4}|\{(?:[\da-f]{4}-?){7}[\da-f]{4}\})$/i;
// PostgreSQL refuses a NUL, and the drivers would send half a surrogate pair as U+FFFD, which a row may hold.
const UNSTORABLE = /[\0\p{Surrogate}]/u;

export function isText({ columnType }: Column): boolean {
  return columnType === "PgText" || columnType === "PgVarchar";
}

/** How the values of a column are compared. Throws if JavaScript cannot compare them as PostgreSQL does. */
export function columnTypeOf(key: string, column: Column): ColumnType {
  const type = hasPlainValues(column) ? comparableType(key, column) : undefined;
  if (type !== undefined) return type;
  throw new MisuseError(
    `The column "${key}" has a type that PostgreSQL and JavaScript may compare differently. ` +
      `A row policy compares text, varchar, uuid, enum, boolean and integer columns.`,
  );
}

/** Throws if a row's null need not be SQL's. */
export function checkNullTest(key: string, column: Column): void {
  if (!/^jsonb?$/i.test(column.getSQLType())) return;
  throw new MisuseError(`The column "${key}" holds JSON, whose null JavaScript cannot tell from SQL's. Test another.`);
}

// From Drizzle 1.0, an array has the `columnType` of its items.
function hasPlainValues(column: Column): boolean {
  return column.columnType !== "PgCustomColumn" && !(column as { dimensions?: number }).dimensions;
}

function comparableType(key: string, column: Column): ColumnType | undefined {
  const expecting = (expected: string, value: unknown): MisuseError =>
    new MisuseError(`Expected ${expected} for the column "${key}", but got ${describeValue(value)}.`);
  const asString = (value: unknown): string => {
    if (typeof value !== "string") throw expecting("a string", value);
    return value;
  };
  const asBoolean = (value: unknown): boolean => {
    if (typeof value !== "boolean") throw expecting("a boolean", value);
    return value;
  };
  const strings = (canHold: (text: string) => boolean): ColumnType => ({
    ofCondition: (value) => (canHold(asString(value)) ? asString(value) : undefined),
    ofRow: asString,
  });
  const asUuid: Normalize = (value) => normalizeUuid(asString(value));

  if (isText(column)) return strings((text) => !UNSTORABLE.test(text));
  if (column.columnType.startsWith("PgEnum")) return strings((text) => column.enumValues?.includes(text) === true);
  if (column.columnType === "PgUUID") return { ofCondition: asUuid, ofRow: asUuid };
  if (column.columnType === "PgBoolean") return { ofCondition: asBoolean, ofRow: asBoolean };
  const bits = INTEGER_BITS.get(column.getSQLType());
  return bits === undefined ? undefined : integerType(key, bits, column.columnType.endsWith("53"), expecting);
}

function normalizeUuid(text: string): string | undefined {
  if (!UUID.test(text)) return undefined;
  const digits = text.replace(/[{}-]/g, "").toLowerCase();
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

function integerType(
  key: string,
  bits: number,
  isReadAsNumber: boolean,
  expecting: (expected: string, value: unknown) => Error,
): ColumnType {
  const rounded = (): MisuseError =>
    new MisuseError(
      `A value for the column "${key}" is too large for a number, which would round it. ` +
        `Use a bigint, and give the column mode: "bigint".`,
    );
  const normalize: Normalize = (value) => {
    if (typeof value !== "number" && typeof value !== "bigint" && typeof value !== "string") {
      throw expecting("an integer", value);
    }
    if (typeof value === "number" && !Number.isInteger(value)) return undefined;
    if (typeof value === "string" && !/^(?:0|-?[1-9]\d{0,18})$/.test(value)) return undefined;
    const exact = BigInt(value);
    if (BigInt.asIntN(bits, exact) !== exact) return undefined;
    if (Number.isSafeInteger(Number(exact))) return Number(exact);
    if (isReadAsNumber || typeof value === "number") throw rounded();
    return exact;
  };
  return {
    ofCondition: normalize,
    // Where Drizzle has rounded a row's value, no condition can hold it.
    ofRow: (value) =>
      typeof value === "number" && (isReadAsNumber || Number.isSafeInteger(value)) ? value : normalize(value),
  };
}
