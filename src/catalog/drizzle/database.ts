import { sql, type SQL } from "drizzle-orm";
import type { PgTable } from "drizzle-orm/pg-core";
import type { Row } from "../../postgres/driver.js";
import { clientOf, kindOf } from "../../postgres/drivers/driver-of.js";
import { catchClientErrors } from "../../postgres/drivers/pg.js";
import { guardTransaction, withoutDescribe } from "../../postgres/drivers/postgres.js";
import type { CatalogDatabase, Transaction } from "../postgres/table-store.js";

/** A Drizzle database, or a transaction of one. Drizzle's own type for that has another name in each major version. */
export interface Database {
  execute(query: SQL): PromiseLike<unknown>;
  insert(table: PgTable): { values(rows: never[]): PromiseLike<unknown> };
  transaction<Result>(
    work: (transaction: Database) => Promise<Result>,
    config?: { isolationLevel: "read committed" },
  ): Promise<Result>;
}

export interface DrizzleTransaction extends Transaction {
  readonly db: Database;
}

/** The catalog goes through Drizzle, and not to its client, so that it works on any driver and in the user's transaction. */
export function overDrizzle(db: Database): CatalogDatabase<DrizzleTransaction> {
  const client = clientOf(db) as object;
  const kind = kindOf(client);
  const parametersOf = (row: Row): unknown[] => (kind === "postgres" ? withoutDescribe(client, row) : row);
  return {
    client,
    isNested: "rollback" in db,
    transaction<Result>(work: (transaction: DrizzleTransaction) => Promise<Result>) {
      const run = (inner: Database): Promise<Result> =>
        work({ db: inner, query: (text, parameters = []) => rowsOf(inner, toSql(text, parametersOf(parameters))) });
      // A stricter level would fix the snapshot before the lock is granted, and hide the previous holder's writes.
      const begin = (each: typeof run): Promise<Result> => db.transaction(each, { isolationLevel: "read committed" });
      if (kind === "pg") catchClientErrors(client);
      return kind === "postgres" ? guardTransaction(begin, run) : begin(run);
    },
  };
}

/** `execute` bypasses Drizzle's query cache. */
export async function rowsOf(db: Database, query: SQL): Promise<Row[]> {
  const result = (await db.execute(query)) as Record<string, string>[] | { rows: Record<string, string>[] };
  return (Array.isArray(result) ? result : result.rows).map((row) => Object.values(row));
}

/** Drizzle numbers parameters itself. A `$1` inside quotes is part of a name or a string. */
function toSql(text: string, parameters: readonly unknown[]): SQL {
  const parts = text.split(/("[^"]*"|'[^']*'|\$\d+)/);
  return sql.join(
    parts.map((part) => (/^\$\d+$/.test(part) ? sql.param(parameters[Number(part.slice(1)) - 1]) : sql.raw(part))),
  );
}
