import { createHash } from "node:crypto";
import type { EventEmitter } from "node:events";
import { quoteName, sqlStateOf, type Driver, type Listener, type Pool, type Query, type Row } from "../driver.js";

interface Queryable extends EventEmitter {
  query(config: object): Promise<{ rows: Row[] }>;
}

interface PgClient extends Queryable {
  release(destroy?: boolean): void;
  unref?(): void;
}

interface PgPool extends Queryable {
  readonly options: { readonly password?: unknown };
  readonly totalCount: number;
  readonly ending: boolean;
  connect(): Promise<PgClient>;
  end(): Promise<void>;
}

const AS_TEXT = { getTypeParser: () => (text: string) => text };
/** The client's timer also fires when this process stalls, so it gets longer than the store's own. */
const TIMEOUT_MARGIN_MS = 1000;
/** What a pooler that does not keep track of prepared statements causes: an unknown one, or a duplicate. */
const LOST_STATEMENT = ["26000", "42P05"];
const HEARTBEAT_MS = 5000;

const ignore = (): void => undefined;

export function overPg(pool: PgPool): Driver {
  return {
    ...pgPool(pool),
    listen: (...args) => listen(pool, ...args),
    spare: {
      open(size, connectTimeoutMs) {
        const spare = copyOf(pool, size, connectTimeoutMs);
        return { ...pgPool(spare), end: () => void spare.end().catch(ignore) };
      },
      poolSize: () => Math.max(1, pool.totalCount),
      isEnded: () => pool.ending,
    },
  };
}

/**
 * Drizzle does not listen for the errors of the client that its transaction takes, so a lost connection would end the
 * process. From now on, they only fail the query.
 */
export function catchClientErrors(pool: object): void {
  (pool as PgPool).off("acquire", catchErrors).on("acquire", catchErrors);
}

function catchErrors(client: PgClient): void {
  client.off("error", ignore).on("error", ignore);
}

function send(target: Queryable, text: string, values: Row = [], timeoutMs?: number, name?: string): Promise<Row[]> {
  const limit = timeoutMs === undefined ? {} : { query_timeout: timeoutMs + TIMEOUT_MARGIN_MS };
  return target.query({ text, values, name, rowMode: "array", types: AS_TEXT, ...limit }).then(({ rows }) => rows);
}

export function pgPool(pool: PgPool): Pool {
  let names: Map<string, string> | undefined = new Map();
  const query: Query = async (text, parameters, { prepare = false, timeoutMs } = {}) => {
    if (!prepare || names === undefined) return send(pool, text, parameters, timeoutMs);
    // Named after its text, so that behind a pooler another instance's statement of that name is the same one.
    if (!names.has(text)) names.set(text, `graphql_${createHash("sha256").update(text).digest("hex").slice(0, 32)}`);
    try {
      return await send(pool, text, parameters, timeoutMs, names.get(text));
    } catch (error) {
      if (!LOST_STATEMENT.includes(sqlStateOf(error) ?? "")) throw error;
      names = undefined;
      return send(pool, text, parameters, timeoutMs);
    }
  };
  return {
    query,
    async transaction(work, beginTimeoutMs) {
      // A client that loses its connection also emits the error, which ends the process if nobody listens.
      const client = (await pool.connect()).on("error", ignore);
      let reusable = true;
      try {
        await send(client, "begin isolation level read committed", [], beginTimeoutMs);
        const result = await work((text, parameters, hints) => send(client, text, parameters, hints?.timeoutMs));
        await send(client, "commit");
        return result;
      } catch (error) {
        await send(client, "rollback", [], 0).catch(() => (reusable = false));
        throw error;
      } finally {
        client.off("error", ignore).release(!reusable);
      }
    },
  };
}

function copyOf(pool: PgPool, max: number, connectionTimeoutMillis: number): PgPool {
  const { options } = pool;
  const limits = { max, min: 0, connectionTimeoutMillis, idleTimeoutMillis: 2000, allowExitOnIdle: true };
  const PoolClass = pool.constructor as new (options: object) => PgPool;
  // The password is not enumerable.
  const copy = new PoolClass({ ...options, password: options.password, ...limits }).on("error", ignore);
  for (const setUp of pool.listeners("connect")) copy.on("connect", setUp as (client: unknown) => void);
  return copy;
}

/** Listens on a connection outside the user's pool, until it breaks, stops answering, or that pool is ended. */
async function listen(
  pool: PgPool,
  channel: string,
  listener: Listener,
  onLost: () => void,
): Promise<() => Promise<void>> {
  if (pool.ending) throw new Error("The pool has been ended.");
  const own = copyOf(pool, 1, HEARTBEAT_MS);
  const client = await own.connect();
  let timer: NodeJS.Timeout | undefined;

  async function stop(): Promise<void> {
    if (own.ending) return;
    clearTimeout(timer);
    const ended = own.end().catch(ignore);
    client.release(true);
    await ended;
  }
  function lose(): void {
    if (!own.ending) onLost();
    void stop();
  }
  function heartbeat(): void {
    const ask = (): void => void send(client, "select", [], HEARTBEAT_MS).then(heartbeat, lose);
    if (!own.ending) timer = setTimeout(() => (pool.ending ? void stop() : ask()), HEARTBEAT_MS).unref();
  }

  client.on("error", ignore).on("notification", ({ payload = "" }: { payload?: string }) => listener.onNotify(payload));
  try {
    await send(client, `listen ${quoteName(channel)}`, [], HEARTBEAT_MS);
  } catch (error) {
    void stop();
    throw error;
  }
  // Ending the user's pool must be enough to let the process exit.
  client.on("error", lose).unref?.();
  heartbeat();
  listener.onListen();
  return stop;
}
