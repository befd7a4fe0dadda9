import { getTableName, sql } from "drizzle-orm";
import type { PgTable } from "drizzle-orm/pg-core";
import { graphqlPermissions } from "graphql-granular-permissions/tables";
import { graphqlRoles } from "graphql-granular-permissions/tables/roles";
import type { Db } from "./database.js";
import { seeds } from "./tables.js";

/** A shell may hold a real application's DATABASE_URL. The example would add administrators there who need no password. */
export async function refuseForeignDatabase(db: Db): Promise<void> {
  if (await exists(db, seeds)) return;
  for (const table of [graphqlPermissions, graphqlRoles]) {
    if ((await exists(db, table)) && (await db.$count(table)) > 0) {
      throw new Error(
        `DATABASE_URL names a database whose ${getTableName(table)} another application has filled. ` +
          `Unset it, or give the example a database of its own.`,
      );
    }
  }
}

async function exists(db: Db, table: PgTable): Promise<boolean> {
  return (await db.$count(sql`pg_class`, sql`oid = to_regclass(${getTableName(table)})`)) > 0;
}
