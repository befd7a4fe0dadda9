import type { Connection } from "./connection.js";
import { sqlStateOf, type Listener } from "./driver.js";
import { withTimeout } from "./time.js";
import { warn } from "./warn.js";

const RETRY_MS = 500;
/** The client forgets the listener at once; only the server's reply is waited for. */
const UNLISTEN_MS = 500;
const QUEUE_FULL = "54000";

/** How instances tell each other of changes. No failure here is an error: the staleness bound holds without it. */
export class Channel {
  readonly #connection: Connection;
  readonly #name: string;
  #closed = false;
  #retry: NodeJS.Timeout | undefined;
  #unlisten: (() => Promise<void>) | undefined;
  #hasWarned = false;

  constructor(connection: Connection, name: string) {
    this.#connection = connection;
    this.#name = name;
  }

  /** Keeps listening until it is closed. It waits for the first attempt, at most as long as a look-up would. */
  async listen(listener: Listener): Promise<void> {
    const { driver } = this.#connection;
    const retry = (): void => {
      this.#unlisten = undefined;
      if (!this.#closed) this.#retry = setTimeout(() => void attempt(), RETRY_MS).unref();
    };
    const attempt = async (): Promise<void> => {
      try {
        this.#unlisten = await driver.listen(this.#name, listener, retry);
        if (this.#closed) await this.#unlisten();
      } catch (error) {
        if (driver.spare?.isEnded(error) !== true) retry();
      }
    };
    await withTimeout(this.#connection.timeoutMs, attempt()).catch(() => undefined);
  }

  /** Call it after the commit. Inside the transaction, a full notification queue would undo the change. */
  async notify(payload: string): Promise<void> {
    const { query, timeoutMs } = this.#connection;
    try {
      await query("select pg_notify($1, $2)::text", [this.#name, payload], { timeoutMs });
    } catch (error) {
      if (sqlStateOf(error) !== QUEUE_FULL || this.#hasWarned) return;
      this.#hasWarned = true;
      warn(
        "PostgreSQL's NOTIFY queue is full, so other instances see changes only within maxStalenessMs. End the " +
          "session that listens and has left a transaction open; the server's log names it.",
      );
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#retry);
    if (this.#unlisten !== undefined) await withTimeout(UNLISTEN_MS, this.#unlisten()).catch(() => undefined);
  }
}
