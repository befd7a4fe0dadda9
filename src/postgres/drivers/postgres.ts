import { setImmediate } from "node:timers/promises";
import type { Driver, Listener, Pool, Query, Row, Spares } from "../driver.js";

interface PendingQuery extends Promise<Row[]> {
  values(): this;
  raw(): Promise<(Buffer | null)[][]>;
  /** From version 4. */
  transform?(enabled: false): this;
}

interface Client {
  unsafe(text: string, parameters: unknown[], options: { prepare: boolean; simple: boolean }): PendingQuery;
}

/** What `postgres` 3.4 and 4 have in common. */
interface PostgresPool extends Client {
  readonly options: { readonly max: number; backoff: unknown };
  typed(value: string | null, oid: number): unknown;
  begin<T>(mode: string, work: (client: Client) => Promise<T>): Promise<T>;
  /** Version 3 does not call `onError`. */
  listen(
    channel: string,
    onNotify: (payload: string) => void,
    onListen: () => void,
    onError: () => void,
  ): Promise<{ unlisten: Unlisten }>;
  end(options: { timeout: number }): Promise<void>;
}

type Unlisten = () => Promise<void>;

/** PostgreSQL infers the type of such a parameter, as it does for one that has none. */
const UNKNOWN_TYPE = 705;
const RECONNECT_SECONDS = 0.5;

export async function overPostgres(pool: PostgresPool): Promise<Driver> {
  return {
    ...postgresPool(pool),
    listen: (...args) => listen(pool, ...args),
    spare: await sparesOf(pool),
  };
}

/**
 * The client waits up to 20 seconds between its tries to listen again, and has no option for that connection alone. It
 * copies its options for it during the first `listen`, so a short delay stands in them for the length of this call.
 * Version 4 also waits by the pool's own delay, which giving up at the first error avoids.
 */
async function listen(pool: PostgresPool, channel: string, listener: Listener, onLost: () => void): Promise<Unlisten> {
  let unlisten: Unlisten | undefined;
  function onError(): void {
    if (unlisten === undefined) return;
    unlisten().catch(() => undefined);
    unlisten = undefined;
    onLost();
  }

  const { backoff } = pool.options;
  pool.options.backoff = RECONNECT_SECONDS;
  const listening = pool.listen(
    channel,
    (payload) => listener.onNotify(payload),
    () => listener.onListen(),
    onError,
  );
  pool.options.backoff = backoff;
  unlisten = (await listening).unlisten;
  return unlisten;
}

/**
 * The client asks the server for the types of parameters that have none, and until it sends the values the session is
 * not idle, so no timeout would end it if this process froze. Version 4 does not ask about these.
 */
export function withoutDescribe(pool: object, parameters: Row): unknown[] {
  return parameters.map((value) => (pool as PostgresPool).typed(value, UNKNOWN_TYPE));
}

export function postgresPool(pool: PostgresPool): Pool {
  return {
    query: (text, parameters = [], hints) => send(pool, text, parameters, hints?.prepare),
    transaction: <T>(work: (query: Query) => Promise<T>) =>
      guardTransaction(
        (run: (client: Client) => Promise<T>) => pool.begin("isolation level read committed", run),
        (client: Client, isLost) =>
          work((text, parameters = [], hints) =>
            isLost()
              ? Promise.reject(new Error("The connection was lost."))
              : send(client, text, withoutDescribe(pool, parameters), hints?.prepare),
          ),
      ),
  };
}

/**
 * When a transaction loses its connection, `postgres` rejects it at once. Version 3 still sends the rollback when the
 * callback ends, and writing to the closed socket ends the process. So the callback of such a transaction never ends.
 */
export function guardTransaction<Transaction, T>(
  begin: (run: (transaction: Transaction) => Promise<T>) => Promise<T>,
  work: (transaction: Transaction, isLost: () => boolean) => Promise<T>,
): Promise<T> {
  let ended = false;
  async function hangIfLost(): Promise<void> {
    await setImmediate();
    if (ended) await new Promise(() => undefined);
  }
  return begin((transaction) => work(transaction, () => ended).finally(hangIfLost)).finally(() => (ended = true));
}

// No query is ever cancelled through the client: on a pipelined connection that can hit the application's queries.
function send(client: Client, text: string, parameters: unknown[], prepare = false): Promise<Row[]> {
  const query = client.unsafe(text, parameters, { prepare, simple: false });
  return (
    query.transform?.(false).values() ??
    query.raw().then((rows) => rows.map((row) => row.map((bytes) => bytes && bytes.toString())))
  );
}

const SETTINGS = [
  ...["host", "port", "path", "database", "user", "pass", "connection", "socket", "target_session_attrs"],
  ...["ssl", "sslnegotiation", "channel_binding", "require_auth", "prepare", "max_pipeline", "keep_alive", "debug"],
];

async function sparesOf({ options }: PostgresPool): Promise<Spares | undefined> {
  // Not a literal, or bundlers would demand the package of those who use another driver.
  const name = "postgres";
  const loaded = (await import(/* webpackIgnore: true */ /* @vite-ignore */ name).catch(() => undefined)) as
    { default: (options: object) => PostgresPool } | undefined;
  if (loaded === undefined) return undefined;
  const settings = Object.fromEntries(Object.entries(options).filter(([key]) => SETTINGS.includes(key)));
  return {
    open(max, connectTimeoutMs) {
      const limits = { max, connect_timeout: connectTimeoutMs / 1000, idle_timeout: 2 };
      const spare = loaded.default({ ...settings, ...limits, fetch_types: false, onnotice: () => undefined });
      return {
        ...postgresPool(spare),
        end: (graceMs) => void spare.end({ timeout: graceMs / 1000 }).catch(() => undefined),
      };
    },
    poolSize: () => options.max,
    isEnded: (error) => (error as { code?: unknown } | undefined)?.code === "CONNECTION_ENDED",
  };
}
