import type { Driver, Pool } from "../driver.js";
import { overPg, pgPool } from "./pg.js";
import { overPglite } from "./pglite.js";
import { overPostgres, postgresPool } from "./postgres.js";

/** A `Pool` of `pg`, a client of `postgres`, or a PGlite. */
export type PostgresClient =
  | { readonly totalCount: number; connect(): unknown }
  | { unsafe(...args: never[]): unknown; listen(...args: never[]): unknown }
  | { transaction(...args: never[]): unknown; listen(...args: never[]): unknown };

/** A client, or a Drizzle database over one. */
export type StoreDatabase = PostgresClient | { readonly $client: unknown };

export const SUPPORTED_DATABASES =
  'a Pool of "pg", a client of "postgres" or a PGlite, or what drizzle() of "drizzle-orm/postgres-js", ' +
  '"drizzle-orm/node-postgres" (over a Pool) or "drizzle-orm/pglite" returns (not a transaction)';

/** The client beneath a Drizzle database. Anything else is taken for a client itself. */
export function clientOf(db: unknown): unknown {
  return (db as { $client?: unknown } | null | undefined)?.$client ?? db;
}

export function kindOf(client: unknown): "postgres" | "pg" | "pglite" | undefined {
  const members = (client ?? {}) as Record<string, unknown>;
  const offers = (...methods: string[]): boolean => methods.every((name) => typeof members[name] === "function");
  // Bun's client imitates `postgres`, but has neither of the last two.
  if (offers("unsafe", "begin", "listen", "subscribe", "PostgresError")) return "postgres";
  if (offers("query", "connect", "listeners") && "totalCount" in members) return "pg";
  return offers("query", "transaction", "listen") ? "pglite" : undefined;
}

/** Queries and transactions on a supported client. */
export function poolOf(client: unknown): Pool | undefined {
  const kind = kindOf(client);
  return kind && { postgres: postgresPool, pg: pgPool, pglite: overPglite }[kind](client as never);
}

export async function driverOf(db: unknown): Promise<Driver | undefined> {
  checkVersion(db);
  const client = clientOf(db);
  const kind = kindOf(client);
  return kind && { postgres: overPostgres, pg: overPg, pglite: overPglite }[kind](client as never);
}

// Early releases keep the client in their session only. So does a transaction of any release, which has `rollback`.
function checkVersion(db: unknown): void {
  const { $client, rollback, session } = (db ?? {}) as {
    $client?: unknown;
    rollback?: unknown;
    session?: { client?: unknown } | null;
  };
  if ($client !== undefined || rollback !== undefined || kindOf(session?.client) === undefined) return;
  throw new TypeError("This Drizzle is too old to give a store its client, db.$client. Use drizzle-orm 0.38 or later.");
}
