import { PGlite } from "@electric-sql/pglite";
import { drizzle } from "drizzle-orm/pglite";
import { afterAll } from "vitest";
import { applyMigrations } from "../catalog/support.js";

/** Returns a function that gives a file's one migrated PGlite, and opens it only if a test asks. */
export function usePglite() {
  let db, migrated;
  afterAll(() => db?.$client.close());
  return async () => {
    db ??= drizzle({ client: new PGlite() });
    await (migrated ??= applyMigrations(db));
    return db;
  };
}
