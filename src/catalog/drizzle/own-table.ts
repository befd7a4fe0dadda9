import { getTableColumns, is, sql, type SQL } from "drizzle-orm";
import { getTableConfig, PgTable, type PgColumn } from "drizzle-orm/pg-core";
import { quoteName } from "../../postgres/driver.js";
import { describeValue } from "../../util/describe-value.js";
import type { CatalogEntry, StoredPermission } from "../catalog.js";
import { referencedNames } from "../postgres/referenced-names.js";
import { batches } from "../postgres/statements.js";
import type { TableStore } from "../postgres/table-store.js";
import { rowsOf, type Database, type DrizzleTransaction } from "./database.js";

export interface OwnTableOptions {
  table: PgTable;
  /** The column of `table` that holds a permission's name. */
  name: PgColumn;
}

/** Well under PostgreSQL's 65,535. Any column may take one in each row, for its `$defaultFn`. */
const PARAMETERS_PER_INSERT = 10_000;

/** A table of the user's, of which only the name column is read or set. */
export function ownTable(options: OwnTableOptions): TableStore<DrizzleTransaction> {
  const key = nameKey(options);
  const { table, name: column } = options;
  const rowsPerInsert = Math.floor(PARAMETERS_PER_INSERT / Object.keys(getTableColumns(table)).length);

  const isNamed = (names: string[]): SQL =>
    sql`${column}::text in (select json_array_elements_text(${JSON.stringify(names)}::text::json))`;

  async function namesWhere(db: Database, condition: SQL): Promise<string[]> {
    const rows = await rowsOf(db, sql`select to_json(${column}::text)::text from ${table} where ${condition}`);
    return [...new Set(rows.map(([json]) => JSON.parse(json as string) as string))];
  }

  async function list({ db }: { db: Database }): Promise<CatalogEntry[]> {
    const names = await namesWhere(db, sql`${column} is not null`);
    return names.map((name) => ({ name, description: null, retiredAt: null }));
  }

  return {
    table: quotedName(table),
    namesOnly: true,
    list,
    open: ({ db, query }) => ({
      read: async () => (await list({ db })).map((entry) => ({ ...entry, usages: [] })),
      async save(added) {
        checkLengths(column, added);
        for (const batch of batches(added, rowsPerInsert)) {
          await db.insert(table).values(batch.map(({ name }) => ({ [key]: name }) as never));
        }
      },
      async remove(names) {
        await db.execute(sql`delete from ${table} where ${isNamed(names)}`);
      },
      referenced: (names) =>
        referencedNames(query, {
          table: quotedName(table),
          namesWhere: (clause) => namesWhere(db, sql`${isNamed(names)} and ${sql.raw(clause)}`),
        }),
    }),
  };
}

/** The table's name as SQL spells it, with its schema if it has one. */
function quotedName(table: PgTable): string {
  const { schema, name } = getTableConfig(table);
  return (schema === undefined ? [name] : [schema, name]).map(quoteName).join(".");
}

/** Checks the options, and returns the name column's key in the table's definition. */
function nameKey(options: OwnTableOptions): string {
  const { table, name } = options;
  if (!is(table, PgTable)) {
    throw new TypeError(`drizzleCatalog: expected "table" to be made by pgTable, got ${describeValue(table)}.`);
  }
  const key = Object.entries(getTableColumns(table)).find(([, column]) => column === name)?.[0];
  if (key === undefined) {
    throw new TypeError(
      `drizzleCatalog: expected "name" to be a column of ${quotedName(table)}, as in { table, name: table.code }, ` +
        `got ${describeValue(name)}.`,
    );
  }
  if (!/^(?:string|custom)\b/.test(name.dataType)) {
    throw new TypeError(`drizzleCatalog: expected "name" to be a text column, but "${key}" is ${name.getSQLType()}.`);
  }
  return key;
}

/** PostgreSQL refuses a value that is too long without saying which one it was. */
function checkLengths(column: PgColumn, permissions: StoredPermission[]): void {
  const { length = Infinity } = column as { length?: number };
  const tooLong = permissions.find(({ name }) => name.length > length && Array.from(name).length > length);
  if (tooLong) {
    throw new Error(
      `${JSON.stringify(tooLong.name)} does not fit the column "${column.name}", which is ${column.getSQLType()}. ` +
        `Widen the column or shorten the name`,
    );
  }
}
