import { sqlStateOf, type Driver, type Pool, type Query, type Row, type SparePool } from "./driver.js";
import { RunningQueries } from "./running-queries.js";
import { withTimeout } from "./time.js";

const SPARE_SIZE = 3;
/** While the database refuses connections, a new attempt is made this often. */
const SPARE_LEAST_AGE_MS = 250;
const LEAST_CONNECT_MS = 1000;
const LEAST_WAIT_MS = 5000;
const CLOSING_MS = 1000;
/** SQLSTATE classes: a broken connection, a refused login, too many connections, and a server that stops or starts. */
const CONNECTION_STATES = /^(?:08|28|53300|57P)/;

const CANCEL_OVERDUE = `
  select pg_cancel_backend(pid)::text from pg_stat_activity
  where datname = current_database() and usename = session_user and wait_event_type = 'Lock'
    and starts_with(query, $1) and query_start < now() - $2::text::interval`;

/**
 * A store's way to the database. It shares the user's pool until a read there times out or loses its connection. A pool
 * can take minutes to notice dead connections, or wait long before it reconnects, so the store then uses a small spare
 * pool of its own, which it replaces at each failure, until the user's pool answers again.
 */
export class Connection {
  readonly driver: Driver;
  /** How long a look-up waits. */
  readonly timeoutMs: number;
  /** How long anything else waits: a listing, or a transaction for its beginning. */
  readonly waitMs: number;
  /** What `close` waits for. */
  readonly running = new RunningQueries();
  /** Starts each read, so that overdue ones can be told from the application's queries. */
  readonly #comment: string;
  #spare: { readonly pool: SparePool; readonly openedAt: number } | undefined;
  /** Queries on the user's pool that were given up or that test it, and have not ended. */
  #unanswered = 0;
  #nextCheckAt = 0;
  #closed = false;

  constructor(driver: Driver, timeoutMs: number) {
    this.driver = driver;
    this.timeoutMs = timeoutMs;
    this.waitMs = Math.max(LEAST_WAIT_MS, timeoutMs);
    this.#comment = `/* graphql-granular-permissions, ${timeoutMs} ms */`;
  }

  /** A prepared query that is given up after `timeoutMs`. */
  readonly read: Query = async (text, parameters) => {
    const { timeoutMs } = this;
    const pool = this.#pool;
    const answer = this.running.add(pool.query(this.#comment + text, parameters, { prepare: true, timeoutMs }));
    try {
      const rows = await withTimeout(timeoutMs, answer);
      if (pool !== this.driver && !this.#closed) this.#checkUsersPool();
      return rows;
    } catch (error) {
      if (pool === this.driver) void this.#track(answer);
      if (pool === this.#pool && this.#isOutage(error)) this.#openSpare();
      throw error;
    }
  };

  /** Any other query. It is given up after `waitMs`. */
  readonly query: Query = (text, parameters, { timeoutMs = this.waitMs } = {}) =>
    withTimeout(timeoutMs, this.running.add(this.#pool.query(text, parameters, { timeoutMs })));

  transaction<T>(work: (query: Query) => Promise<T>): Promise<T> {
    return this.#pool.transaction(work, this.waitMs);
  }

  /**
   * Lets the store's queries finish, and closes what it opened. The user may end their own pool next, and
   * `postgres` 3.4 leaves a rejection unhandled if that cuts off a connection as it opens.
   */
  async close(): Promise<void> {
    this.#closed = true;
    await withTimeout(CLOSING_MS, this.running.finished()).catch(() => undefined);
    this.#closeSpare(0);
  }

  get #pool(): Pool {
    return this.#spare?.pool ?? this.driver;
  }

  #isOutage(error: unknown): boolean {
    return CONNECTION_STATES.test(sqlStateOf(error) ?? "08") && this.driver.spare?.isEnded(error) === false;
  }

  #openSpare(): void {
    const openedAt = performance.now();
    if (this.#closed || openedAt - (this.#spare?.openedAt ?? -Infinity) < SPARE_LEAST_AGE_MS) return;
    const { timeoutMs } = this;
    this.#closeSpare(timeoutMs);
    const pool = this.driver.spare?.open(SPARE_SIZE, Math.max(LEAST_CONNECT_MS, timeoutMs));
    this.#spare = pool && { pool, openedAt };
    // Reads that wait for a table's lock would otherwise keep their connections until it is released.
    pool?.query(CANCEL_OVERDUE, [this.#comment, `${timeoutMs} ms`], { timeoutMs }).catch(() => undefined);
  }

  #closeSpare(graceMs: number): void {
    this.#spare?.pool.end(graceMs);
    this.#spare = undefined;
  }

  /** Goes back to the user's pool once all its connections answer. */
  #checkUsersPool(): void {
    if (this.#spare === undefined || this.#unanswered > 0 || performance.now() < this.#nextCheckAt) return;
    this.#nextCheckAt = performance.now() + SPARE_LEAST_AGE_MS;
    const checks = Array.from({ length: this.driver.spare?.poolSize() ?? 1 }, () =>
      this.#track(this.running.add(this.driver.query("select", [], { timeoutMs: this.timeoutMs }))),
    );
    void Promise.all(checks).then((answered) => {
      if (answered.every(Boolean)) this.#closeSpare(this.waitMs);
    });
  }

  #track(answer: Promise<Row[]>): Promise<boolean> {
    this.#unanswered++;
    return answer
      .then(
        () => true,
        () => false,
      )
      .finally(() => this.#unanswered--);
  }
}
