// Before 1.0, two safeguards rest on how Drizzle works inside. Each is tried on the policy's own table, so that a Drizzle
// which works otherwise stops the start.

// A namespace, so that the entry still loads once a later version has dropped these functions.
import * as drizzle from "drizzle-orm";
import { getTableColumns, sql, type Column } from "drizzle-orm";
import { PgDialect } from "drizzle-orm/pg-core";
import { isBeforeVersion1, nearestTableCheck } from "./moved-columns.js";
import type { DrizzleTable } from "./table.js";

export function checkInternals({ name, source, columns }: DrizzleTable): void {
  const refuse = (what: string): never => {
    throw new TypeError(
      `rowPolicy: with this Drizzle, ${what} would go unnoticed. Use drizzle-orm 0.38 to 0.45, or 1.0.`,
    );
  };
  const given = Object.entries<Column>(getTableColumns(source)).filter(([, column]) => isBeforeVersion1(column));
  if (!noticesMove(given.map(([, column]) => column))) refuse(`a condition on "${name}" that tests another table`);
  for (const [key, column] of given) {
    const read = columns.get(key);
    if (read?.type === "integer" && read.bits === 64 && !noticesRounding(column)) refuse(`a rounded "${name}.${key}"`);
  }
}

function noticesMove(columns: readonly Column[]): boolean {
  const [check] = nearestTableCheck(columns);
  if (check === undefined) return true;
  const moved = drizzle.mapColumnsInSQLToAlias(sql`${check}`, "moved by a relational query");
  return /distinct "moved by a relational query"\..* order by "/s.test(new PgDialect().sqlToQuery(moved).sql);
}

// This is how the rows of `with` are read.
function noticesRounding(field: Column): boolean {
  const selection = [
    { field, tsKey: "key", dbKey: "key", isJson: false, relationTableTsKey: undefined, selection: [] },
  ];
  return typeof drizzle.mapRelationalRow({}, {} as never, [2 ** 53], selection).key === "number";
}
