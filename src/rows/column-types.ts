// Each value is brought to one form, which is both compared in JavaScript and bound in SQL. So the two cannot disagree.

import { MisuseError } from "../decide/denial.js";
import { describeValue } from "../util/describe-value.js";
import type { Column } from "./table.js";

export type Value = string | number | bigint | boolean;

/** Gives a value's one form, or undefined if the column could never hold it. Throws for a value of another type. */
export type Normalize = (value: unknown) => Value | undefined;

export interface ColumnType {
  readonly ofCondition: Normalize;
  readonly ofRow: Normalize;
}

// Every spelling that PostgreSQL reads.
const UUID = /^(?:(?:[\da-f]{4}-?){7}[\da-f]{4}|\{(?:[\da-f]{4}-?){7}[\da-f]{4}\})$/i;
// PostgreSQL refuses a NUL, and the drivers would send half a surrogate pair as U+FFFD, which a row may hold.
const UNSTORABLE = /[\0\p{Surrogate}]/u;

/** How the values of a column are compared. Throws if JavaScript cannot compare them as PostgreSQL does. */
export function columnTypeOf(key: string, column: Column | undefined): ColumnType {
  if (column === undefined) return strictType(key);
  const asString = (value: unknown): string => {
    if (typeof value !== "string") throw wrongType(key, "a string", value);
    return value;
  };
  const asBoolean: Normalize = (value) => {
    if (typeof value !== "boolean") throw wrongType(key, "a boolean", value);
    return value;
  };
  const asUuid: Normalize = (value) => normalizeUuid(asString(value));

  switch (column.type) {
    case "text":
      return {
        ofCondition: (value) => (UNSTORABLE.test(asString(value)) ? undefined : asString(value)),
        ofRow: asString,
      };
    case "uuid":
      return { ofCondition: asUuid, ofRow: asUuid };
    case "boolean":
      return { ofCondition: asBoolean, ofRow: asBoolean };
    case "integer":
      return integerType(key, column.bits, column.isReadAsNumber === true);
    case "enum":
      return enumType(key, column.values);
    default:
      throw new MisuseError(
        `The column "${key}" has a type that PostgreSQL and JavaScript may compare differently. ` +
          `A row policy compares text, varchar, uuid, enum, boolean and integer columns.`,
      );
  }
}

function wrongType(key: string, expected: string, value: unknown): MisuseError {
  return new MisuseError(`Expected ${expected} for the column "${key}", but got ${describeValue(value)}.`);
}

function strictType(key: string): ColumnType {
  const normalize: Normalize = (value) => {
    if (typeof value === "string" || typeof value === "bigint" || typeof value === "boolean") return value;
    if (typeof value === "number") return Number.isNaN(value) ? undefined : value;
    throw wrongType(key, "a string, number, bigint or boolean", value);
  };
  return { ofCondition: normalize, ofRow: normalize };
}

function enumType(key: string, members: readonly (string | number)[]): ColumnType {
  const normalize: Normalize = (value) => {
    if (members.includes(value as string)) return value as Value;
    if (members.some((member) => typeof member === typeof value)) return undefined;
    throw wrongType(key, `a ${typeof (members[0] ?? "")}`, value);
  };
  return { ofCondition: normalize, ofRow: normalize };
}

function normalizeUuid(text: string): string | undefined {
  if (!UUID.test(text)) return undefined;
  const digits = text.replace(/[{}-]/g, "").toLowerCase();
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

function integerType(key: string, bits: number, isReadAsNumber: boolean): ColumnType {
  const rounded = (): MisuseError =>
    new MisuseError(
      `A value for the column "${key}" is too large for a number, which would round it. Use a bigint. ` +
        `On Drizzle, give the column mode: "bigint", and before version 1.0 do not load it through "with".`,
    );
  const normalize: Normalize = (value) => {
    if (typeof value !== "number" && typeof value !== "bigint" && typeof value !== "string") {
      throw wrongType(key, "an integer", value);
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
