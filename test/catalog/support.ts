import { createServer, connect, type Socket } from "node:net";
import { fileURLToPath } from "node:url";
import { drizzle as drizzleOverPg } from "drizzle-orm/node-postgres";
import { drizzle } from "drizzle-orm/postgres-js";
import { buildSchema } from "graphql";
import { permissionTypeDefs } from "graphql-granular-permissions";
import pg from "pg";
import postgres from "postgres";
import { expect, onTestFinished } from "vitest";
import { reconcile } from "../../src/catalog/reconcile.js";
import { collectPermissions } from "../../src/rules/collect-permissions.js";
import { migrationsFolder, migrationsSql } from "../support/migrations.js";
import { createDatabase } from "../support/postgres.js";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const migrations = { migrationsFolder };
export const nothing = { added: [], restored: [], retired: [], deleted: [] };

export const schemaFrom = (sdl) => buildSchema(`${permissionTypeDefs}\n${sdl}`);

/** A schema that declares these names, each on a field of its own. */
export function declaring(...names) {
  const fields = names.map((name, index) => `f${index}: Int @permission(name: ${JSON.stringify(name)})`);
  return schemaFrom(`type Query { open: Int ${fields.join("\n")} }`);
}

export const describing = (description) =>
  schemaFrom(`type Query { f: Int @permission(name: "a", description: ${JSON.stringify(description)}) }`);

/** A reconciliation as the command line's --dry-run makes it. */
export const previewSync = (schema, catalog, options = {}) =>
  reconcile(collectPermissions(schema), catalog, { ...options, dryRun: true });

export const namesIn = async (catalog) => (await catalog.list()).map(({ name }) => name);

export const eventually = (read) => expect.poll(read, { timeout: 60_000 });

export const DRIVERS = ["postgres", "pg"];

/** A connection pool that closes when the test ends. `options` are those of `postgres`, or of the `driver` named. */
export function open(url, { driver = "postgres", ...options }: any = {}, config = {}) {
  if (driver === "pg") {
    const pool = new pg.Pool({ connectionString: url, ...options }).on("error", () => undefined);
    onTestFinished(() => void (pool.ending || pool.end()));
    return drizzleOverPg({ client: pool, ...config }) as never;
  }
  const client = postgres(url, { onnotice: () => undefined, ...options });
  onTestFinished(() => client.end({ timeout: 0 }));
  return drizzle({ client, ...config });
}

export async function applyMigrations(db) {
  await (db.$client.exec ? db.$client.exec(migrationsSql()) : db.execute(migrationsSql()));
}

/** Hands out new databases on the shared PostgreSQL. */
export function usePostgres() {
  async function create(kind) {
    const url = await createDatabase(kind);
    const db = open(url);
    return { url, db, sql: db.$client };
  }
  return { empty: () => create("empty"), migrated: () => create("migrated") };
}

export const lockWaiters = async (sql) =>
  (await sql`select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`).length;

export const connectionsNamed = async (sql, name) =>
  (await sql`select from pg_stat_activity where datname = current_database() and application_name = ${name}`).length;

/** Holds the catalog's lock, as another instance would, until the returned function is called. */
export async function holdLock(catalog) {
  let release, transaction;
  await new Promise((held) => {
    transaction = catalog.transaction(() => new Promise((resolve) => held((release = resolve))));
  });
  return () => {
    release();
    return transaction;
  };
}

/** A link to the test's database that accepts connections but passes nothing on until `resume` is called. */
export async function stalledLink(url) {
  const target = new URL(url);
  const sockets = new Set<Socket>();
  let resume;
  const resumed = new Promise((resolve) => (resume = resolve));
  const track = (socket) => {
    sockets.add(socket.on("error", () => undefined));
    return socket;
  };
  const server = createServer((socket) => {
    track(socket);
    void resumed.then(() => socket.pipe(track(connect(Number(target.port), target.hostname))).pipe(socket));
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return { url: Object.assign(new URL(url), { port: (server.address() as any).port }).href, resume };
}
