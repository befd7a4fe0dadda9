import { PGlite } from "@electric-sql/pglite";
import { sql } from "drizzle-orm";
import { drizzle as overPg } from "drizzle-orm/node-postgres";
import { drizzle as overPglite } from "drizzle-orm/pglite";
import { drizzle as overPostgres } from "drizzle-orm/postgres-js";
import pg from "pg";
import postgres from "postgres";
import { createDatabase } from "../support/postgres.js";

export const DRIVERS = ["postgres", "pg", "PGlite"];

/** An empty database. `open` gives Drizzle on it, with any further configuration. */
export async function connect(driver) {
  const url = driver === "PGlite" ? "" : await createDatabase();
  const [drizzle, client]: any[] = {
    postgres: () => [overPostgres, postgres(url, { onnotice: () => undefined })],
    pg: () => [overPg, new pg.Pool({ connectionString: url }).on("error", () => undefined)],
    PGlite: () => [overPglite, new PGlite()],
  }[driver]();
  const open = (config = {}) => drizzle({ client, ...config });
  const db = open();
  return {
    db,
    open,
    async execute(...statements) {
      for (const statement of statements) await db.execute(sql.raw(statement));
    },
    close: () => (driver === "PGlite" ? client.close() : client.end()),
  };
}
