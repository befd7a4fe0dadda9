import { getTableColumns, Param, SQL, StringChunk } from "drizzle-orm";
import type { Column, SQLChunk, SQLWrapper, Table } from "drizzle-orm";
import type { AllowedRows, ConditionOn } from "../rows-of.js";
import type { Value } from "../column-types.js";
import type { ColumnTest } from "../read-condition.js";
import { nearestTableCheck, pinned } from "./moved-columns.js";
import type { DrizzleTable } from "./table.js";

/** A string is SQL text, and only ever one that is written in this file. Values are in a `Param`. */
type Part = string | SQLWrapper;

/** The SQL for the allowed rows that also meet `and`. Every value is a bound parameter. */
export function toSql({ conditions }: AllowedRows<DrizzleTable>, alias: Table | undefined, and?: SQLWrapper): SQL {
  const operands = conditions === "none" ? [["false"]] : conditions.map((each) => conditionParts(each, alias));
  // Drizzle's own and() leaves these parentheses out, so that an `or` in raw SQL escapes.
  if (and !== undefined) operands.push(["(", and, ")"]);
  // One flat list, since Drizzle spends time on each nested piece whenever it builds a query.
  const chunks: SQLChunk[] = [];
  let text = "";
  for (const part of allOf(operands)) {
    if (typeof part === "string") {
      text += part;
    } else {
      chunks.push(new StringChunk(text), part);
      text = "";
    }
  }
  return new SQL([...chunks, new StringChunk(text)]);
}

function conditionParts({ condition, table }: ConditionOn<DrizzleTable>, alias: Table | undefined): Part[] {
  const columns = getTableColumns(alias ?? table.source);
  const columnOf = ({ key }: ColumnTest): Column => columns[key] as Column;
  const partsOf = (test: ColumnTest): Part[] =>
    testParts(test, alias ? pinned(columnOf(test)) : columnOf(test), table.columns.get(test.key)?.type === "text");
  const parts = anyOf(condition.alternatives.map((tests) => allOf(tests.map(partsOf))));
  if (alias) return parts;
  const check = nearestTableCheck([...condition.alternatives.flat().map(columnOf), ...Object.values(columns)]);
  // Inside the last parenthesis, which is always a part of its own.
  return [...parts.slice(0, -1), ...check, ")"];
}

// Drizzle's own and() and or() give undefined for an empty list, which a query takes for every row.
const allOf = (operands: Part[][]): Part[] => join(operands, " and ", "true");
const anyOf = (operands: Part[][]): Part[] => join(operands, " or ", "false");

function join(operands: Part[][], operator: string, ofNone: string): Part[] {
  if (operands.length < 2) return operands[0] ?? [ofNone];
  const parts: Part[] = [];
  for (const operand of operands) parts.push(parts.length === 0 ? "(" : operator, ...operand);
  return [...parts, ")"];
}

function testParts(test: ColumnTest, column: SQLWrapper, isText: boolean): Part[] {
  if (test.isNull) return ["(", column, " is null", ")"];
  const values = [...test.values];
  // Drizzle does not know if a migration made the column citext, or gave it a case-blind collation. This compares exactly.
  const exactly = (type: string): string => (isText ? `::${type} collate "default"` : "");
  if (values.length > 1) return ["(", column, " = any(", new Param(arrayLiteral(values)), exactly("text[]"), ")", ")"];
  const [value] = values;
  return ["(", column, " = ", new Param(typeof value === "bigint" ? String(value) : value), exactly("text"), ")"];
}

// One parameter, since a statement can have only 65,535. As text, which is how Drizzle gives arrays to every driver.
function arrayLiteral(values: readonly Value[]): string {
  const item = (value: Value): string =>
    typeof value === "string" ? `"${value.replace(/["\\]/g, "\\$&")}"` : String(value);
  return `{${values.map(item).join(",")}}`;
}
