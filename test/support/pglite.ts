import { PGlite } from "@electric-sql/pglite";
import { drizzle } from "drizzle-orm/pglite";
import { afterAll } from "vitest";
import { migrationsSql } from "./migrations.js";

/** Returns a function that gives a file's one migrated PGlite, and opens it only if a test asks. */
export function usePglite() {
  let client, db;
  afterAll(() => client?.close());
  return () => (db ??= (client = new PGlite()).exec(migrationsSql()).then(() => drizzle({ client })));
}
