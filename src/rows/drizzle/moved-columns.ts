// Before 1.0, a relational query moves every column that it finds to its own table, also in a subquery. A condition
// there would test the outer row. Drizzle walks SQL with `queryChunks.map`, both to move it and to write it.

import { Column, getTableName, is, SQL, sql, type SQLChunk, type SQLWrapper } from "drizzle-orm";

type Visit = (chunk: SQLChunk) => unknown;

export function isBeforeVersion1(column: Column): boolean {
  return !("dimensions" in column);
}

/** Drizzle does not look in here, so what it holds stays with its table. */
export function pinned(chunk: SQLChunk): SQLWrapper {
  return { getSQL: () => new SQL([chunk]), shouldOmitSQLParens: () => true };
}

/**
 * Nothing, until Drizzle moves the column. Then it is an operand that is always true and that the planner drops, but
 * that PostgreSQL refuses to parse if a nearer table has the column: `distinct` sorts only by what it selects.
 */
export function nearestTableCheck(columns: readonly Column[]): SQLWrapper[] {
  // Each joined relation has a column "data".
  const column = columns.find(({ name }) => name !== "data");
  // From 1.0, only the user's own call moves a column.
  if (column === undefined || !isBeforeVersion1(column)) return [];
  const check = whenWalked((visit) => {
    const moved = visit(column);
    if (!is(moved, Column) || getTableName(moved.table) === getTableName(column.table)) return [];
    const cure = sql.raw("/* A row policy in a subquery of a relational query needs the option { table }. */");
    return [sql` and (true or exists (${cure} select distinct ${moved} is null order by ${bare(column)} is null))`];
  });
  return [check];
}

/** The column without its table. Only the query's dialect knows how its name is cased. */
function bare(column: Column): SQLWrapper {
  return pinned(
    whenWalked((visit) => {
      const written = visit(column) as { sql: string };
      return [{ ...written, sql: written.sql.replace(/^(?:"(?:[^"]|"")*"\.)+/, "") }];
    }),
  );
}

function whenWalked(map: (visit: Visit) => unknown[]): SQL {
  return new SQL(Object.defineProperty([], "map", { value: map }));
}
