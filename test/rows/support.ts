import { PGlite } from "@electric-sql/pglite";
import { sql } from "drizzle-orm";
import { drizzle as overPg } from "drizzle-orm/node-postgres";
import { drizzle as overPglite } from "drizzle-orm/pglite";
import { drizzle as overPostgres } from "drizzle-orm/postgres-js";
import pg from "pg";
import postgres from "postgres";
import { createDatabase } from "../support/postgres.js";
import { protect, run } from "../support/schemas.js";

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
    url,
    db,
    open,
    async execute(...statements) {
      for (const statement of statements) await db.execute(sql.raw(statement));
    },
    close: () => (driver === "PGlite" ? client.close() : client.end()),
  };
}

/** Runs `work` with a resolver's context and info, where Note has these rules. Gives or throws what it did. */
export async function asCaller(work, { policies = {}, rules = [] as any, authorities = [] as any, context = {} }) {
  let outcome;
  const Query = { go: (_, __, ...call) => (outcome = work(...call)).then(() => 0) };
  const schema = protect(
    "type Query { go: Int } type Note { id: Int }",
    { Query },
    { policies, rules: rules.length ? { Note: rules } : {} },
  );
  await run(schema, "{ go }", authorities, { context });
  return outcome;
}

export const idsOf = (rows) => rows.map(({ id }) => id).sort((a, b) => a - b);
