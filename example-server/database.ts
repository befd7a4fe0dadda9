import { existsSync, renameSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { PGlite } from "@electric-sql/pglite";
import type { MigrationConfig } from "drizzle-orm/migrator";
import type { PgDatabase, PgQueryResultHKT } from "drizzle-orm/pg-core";
import { drizzle as overPglite } from "drizzle-orm/pglite";
import { migrate as migratePglite } from "drizzle-orm/pglite/migrator";
import { drizzle as overPostgres } from "drizzle-orm/postgres-js";
import { migrate as migratePostgres } from "drizzle-orm/postgres-js/migrator";
import postgres from "postgres";
import { lockFolder } from "./lock.js";

export type Db = PgDatabase<PgQueryResultHKT> & { $client: unknown };

export interface Database {
  db: Db;
  /** Runs `work` while no other instance of this server does such work. */
  exclusively(work: () => Promise<void>): Promise<void>;
  migrate(): Promise<void>;
  close(): Promise<void>;
}

const LIBRARY = import.meta.resolve("graphql-granular-permissions/package.json");

// Drizzle skips every migration older than the newest in its journal, so each folder needs a journal of its own.
// The library's keeps the default one, which `drizzle-kit migrate` also uses.
const MIGRATIONS: MigrationConfig[] = [
  { migrationsFolder: fileURLToPath(new URL("schema/migrations", LIBRARY)) },
  { migrationsFolder: fileURLToPath(new URL("migrations", import.meta.url)), migrationsTable: "example_migrations" },
];

export async function openPostgres(url: string): Promise<Database> {
  const client = postgres(url, { connect_timeout: 5, onnotice: () => undefined });
  const close = (): Promise<void> => client.end({ timeout: 5 });
  try {
    await client`select 1`;
  } catch (cause) {
    await close();
    const { message, code } = cause as NodeJS.ErrnoException;
    throw new Error(`Could not connect to DATABASE_URL: ${message || String(code)}`, { cause });
  }

  const db = overPostgres(client);
  return {
    db,
    exclusively: (work) =>
      client.begin(async (holder) => {
        await holder`select pg_advisory_xact_lock(hashtext('example-server'))`;
        await work();
      }),
    async migrate() {
      for (const config of MIGRATIONS) await migratePostgres(db, config);
    },
    close,
  };
}

export async function openPglite(folder: string): Promise<Database> {
  const unlock = lockFolder(folder);
  if (!existsSync(folder)) await createPglite(folder);

  const client = await PGlite.create(folder);
  const db = overPglite(client);
  return {
    db,
    exclusively: (work) => work(),
    async migrate() {
      for (const config of MIGRATIONS) await migratePglite(db, config);
    },
    close: () => client.close().then(unlock),
  };
}

/** Works under another name, so that an interrupted first start leaves no half-made database. */
async function createPglite(folder: string): Promise<void> {
  console.log("Creating the database, which takes a few seconds…");
  const draft = `${folder}.new`;
  rmSync(draft, { recursive: true, force: true });
  await (await PGlite.create(draft)).close();
  renameSync(draft, folder);
}
