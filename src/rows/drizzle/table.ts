import { getTableColumns, getTableName, type Column as DrizzleColumn, type Table as Source } from "drizzle-orm";
import { JSON_COLUMN, type Column, type Table } from "../table.js";

export interface DrizzleTable extends Table {
  readonly entry: "drizzle";
  readonly columns: ReadonlyMap<string, Column>;
  readonly source: Source;
}

const INTEGER_BITS = new Map([
  ["smallint", 16],
  ["smallserial", 16],
  ["integer", 32],
  ["serial", 32],
  ["bigint", 64],
  ["bigserial", 64],
]);

export function readTable(source: Source): DrizzleTable {
  const columns = new Map<string, Column>();
  for (const [key, given] of Object.entries<DrizzleColumn>(getTableColumns(source))) {
    const column = readColumn(given);
    if (column.type === "integer" && column.bits === 64 && !column.isReadAsNumber) exposeRounding(given);
    columns.set(key, column);
  }
  return { entry: "drizzle", name: getTableName(source), columns, source };
}

function readColumn(column: DrizzleColumn): Column {
  const { columnType } = column;
  if (/^jsonb?$/i.test(column.getSQLType())) return JSON_COLUMN;
  // From Drizzle 1.0, an array has the `columnType` of its items.
  if (columnType === "PgCustomColumn" || (column as { dimensions?: number }).dimensions) return { type: "other" };
  if (columnType === "PgText" || columnType === "PgVarchar") return { type: "text" };
  if (columnType.startsWith("PgEnum")) return { type: "enum", values: column.enumValues ?? [] };
  if (columnType === "PgUUID") return { type: "uuid" };
  if (columnType === "PgBoolean") return { type: "boolean" };
  const bits = INTEGER_BITS.get(column.getSQLType());
  return bits === undefined ? { type: "other" } : { type: "integer", bits, isReadAsNumber: columnType.endsWith("53") };
}

/**
 * Before 1.0, Drizzle reads the rows of `with` as JSON, and makes a bigint of the rounded number. That may be a
 * neighbour's id, and nothing could tell afterwards. So such a value stays a number, which the guard refuses.
 */
function exposeRounding(column: DrizzleColumn): void {
  if (typeof column.mapFromDriverValue(2 ** 53) !== "bigint") return;
  column.mapFromDriverValue = (value) =>
    typeof value === "number" && !Number.isSafeInteger(value) ? value : BigInt(value as string);
}
