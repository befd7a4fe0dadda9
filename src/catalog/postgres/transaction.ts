import type { Query } from "../../postgres/driver.js";
import { kindOf } from "../../postgres/drivers/driver-of.js";
import { advisoryLock, freezeLimit, HAS_PLPGSQL, waitIfAble } from "../../postgres/lock.js";
import { deadline } from "../../postgres/time.js";
import { selectRows } from "./statements.js";
import type { CatalogDatabase, Transaction } from "./table-store.js";

export const BEGIN_TIMEOUT_MS = 5000;
const FREEZE_LIMIT_SECONDS = 30;
const STEPS = 20;

interface Limits {
  lock: string;
  statement: string;
}

const CURRENT_LIMITS =
  "select current_setting('lock_timeout') as lock, current_setting('statement_timeout') as statement";
const SET_LIMITS = `select ${HAS_PLPGSQL},
  set_config('lock_timeout', $1, true), set_config('statement_timeout', $2, true)`;

/** By client, since separate catalogs can share one pool. */
const openTransactions = new WeakMap<object, number>();

/**
 * Runs `work` in a transaction, unless the database takes more than a few seconds to begin one. Once it has begun
 * there is no deadline, since a large catalog or a wait for another instance may take as long as it takes.
 */
export function inTransaction<T extends Transaction, Result>(
  database: CatalogDatabase<T>,
  work: (transaction: T) => Promise<Result>,
): Promise<Result> {
  const { client } = database;
  return new Promise((resolve, reject) => {
    let abandoned: Error | undefined;
    const stopWatching = watchForSilence(client, () => {
      abandoned = new Error(`the database did not answer within ${BEGIN_TIMEOUT_MS / 1000} seconds`);
      reject(abandoned);
    });

    const run = async (transaction: T): Promise<Result> => {
      stopWatching();
      if (abandoned) throw abandoned;
      countOpen(client, 1);
      try {
        return await work(transaction);
      } finally {
        countOpen(client, -1);
      }
    };
    database.transaction(run).finally(stopWatching).then(resolve, reject);
  });
}

/** Runs `work` once no other transaction reconciles `table`. */
export async function withCatalogLock<Result>(
  { client, isNested }: CatalogDatabase<Transaction>,
  query: Query,
  table: string,
  work: () => Promise<Result>,
): Promise<Result> {
  // A savepoint's settings outlive it unless it is rolled back.
  const [callers] = isNested ? await selectRows<Limits>(query, CURRENT_LIMITS) : [];

  // Limits meant for the application's queries must not fail an instance that is waiting for its turn.
  const answer = await query(SET_LIMITS, ["0", "0"]);
  // A holder that froze or lost its network would otherwise keep every other instance from starting.
  if (!isNested && kindOf(client) !== "pglite") await query(`select ${freezeLimit(FREEZE_LIMIT_SECONDS)}`);
  await query(waitIfAble(answer, advisoryLock(table)));

  const result = await work();
  if (callers !== undefined) await query(SET_LIMITS, [callers.lock, callers.statement]);
  return result;
}

function countOpen(client: object, change: number): void {
  openTransactions.set(client, (openTransactions.get(client) ?? 0) + change);
}

function watchForSilence(client: object, onSilence: () => void): () => void {
  // PGlite runs inside this process: it may be slow to start, but it cannot be out of reach.
  if (kindOf(client) === "pglite") return () => undefined;

  // Waiting in steps keeps a blocked event loop from passing for a silent database.
  let disarm: () => void;
  function wait(steps: number): void {
    if (steps === 0) onSilence();
    // While a catalog transaction holds one of its connections, the pool may simply be full.
    else disarm = deadline(BEGIN_TIMEOUT_MS / STEPS, () => wait(openTransactions.get(client) ? STEPS : steps - 1));
  }
  wait(STEPS);
  return () => disarm();
}
