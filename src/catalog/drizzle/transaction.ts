import { sql } from "drizzle-orm";
import type { PgTable } from "drizzle-orm/pg-core";
import { isEmbedded, tableId, type Database } from "./database.js";

const PATIENCE_SECONDS = 5;
const TICKS_PER_SECOND = 4;
/** "gqlp" in ASCII: the first half of the advisory lock's key. Every release must use the same one. */
const LOCK_SPACE = 0x67716c70;

const openTransactions = new WeakMap<Database, number>();

/**
 * Runs `work` in a transaction, unless the database takes more than a few seconds to begin one. Once it has begun
 * there is no deadline, since a large catalog or a wait for another instance may take as long as it takes.
 */
export function promptTransaction<Result>(
  db: Database,
  work: (transaction: Database) => Promise<Result>,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    let abandoned: Error | undefined;
    const stopWatching = watchForSilence(db, () => {
      abandoned = new Error(`the database did not answer within ${PATIENCE_SECONDS} seconds`);
      reject(abandoned);
    });

    const run = async (transaction: Database): Promise<Result> => {
      stopWatching();
      if (abandoned) throw abandoned;
      countOpen(db, 1);
      try {
        return await work(transaction);
      } finally {
        countOpen(db, -1);
      }
    };
    // A stricter level would fix the snapshot before the lock is granted, and hide the previous holder's writes.
    db.transaction(run, { isolationLevel: "read committed" }).finally(stopWatching).then(resolve, reject);
  });
}

/** Waits until no other transaction reconciles `table`. The lock ends with the transaction, as PgBouncer requires. */
export async function lockCatalog(db: Database, transaction: Database, table: PgTable): Promise<void> {
  // Limits meant for the application's queries must not fail an instance that is waiting for its turn.
  await transaction.execute(
    sql`select set_config('lock_timeout', '0', true), set_config('statement_timeout', '0', true)`,
  );
  // A holder that froze or lost its network would otherwise keep every other instance from starting.
  if (!isEmbedded(db)) await transaction.execute(sql`set local idle_in_transaction_session_timeout = '30s'`);
  await transaction.execute(sql`select pg_advisory_xact_lock(${LOCK_SPACE}::int, ${tableId(table)}::int)`);
}

function countOpen(db: Database, change: number): void {
  openTransactions.set(db, (openTransactions.get(db) ?? 0) + change);
}

function watchForSilence(db: Database, onSilence: () => void): () => void {
  if (isEmbedded(db)) return () => undefined;

  // Counting ticks, not time, keeps a blocked event loop from passing for a silent database.
  let ticks = 0;
  const timer = setInterval(() => {
    // While a catalog transaction holds one of its connections, the pool may simply be full.
    ticks = openTransactions.get(db) ? 0 : ticks + 1;
    if (ticks < PATIENCE_SECONDS * TICKS_PER_SECOND) return;
    clearInterval(timer);
    onSilence();
  }, 1000 / TICKS_PER_SECOND).unref();
  return () => clearInterval(timer);
}
