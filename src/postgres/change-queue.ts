import type { Connection } from "./connection.js";
import type { Query } from "./driver.js";
import { withIdleLimit } from "./idle-limit.js";
import { freezeLimit, HAS_PLPGSQL, waitIfAble } from "./lock.js";
import { deadline, timeoutError, withTimeout } from "./time.js";

/** Runs `work` in a transaction that holds the store's lock. If a wait is given up, `work` never runs. */
export type UnderLock = <T>(work: (query: Query) => Promise<T>) => Promise<T>;

const LOCK_TIMEOUT_SECONDS = 30;
/** An instance that freezes or vanishes while it holds the lock must not keep the others from revoking. */
const FREEZE_LIMIT_SECONDS = 15;
/** A little less, so that an instance that is alive gives up first, and can say why. */
const IDLE_LIMIT_MS = FREEZE_LIMIT_SECONDS * 1000 - 500;

const TRANSACTION_LIMITS = `select ${HAS_PLPGSQL},
  ${freezeLimit(FREEZE_LIMIT_SECONDS)}, set_config('lock_timeout', '${LOCK_TIMEOUT_SECONDS}s', true)`;

/** A store's changes wait here, since waiting for the database's lock would fill the pool and starve look-ups. */
export class ChangeQueue {
  readonly #connection: Connection;
  readonly #lockStatement: string;
  #last: Promise<unknown> = Promise.resolve();

  /** `lockStatement` takes the lock on which the changes of all instances queue. */
  constructor(connection: Connection, lockStatement: string) {
    this.#connection = connection;
    this.#lockStatement = lockStatement;
  }

  /** Runs `change` after those that were added before it. */
  add<T>(change: (underLock: UnderLock) => Promise<T>): Promise<T> {
    let onLocked: () => void;
    const locked = new Promise<void>((resolve) => (onLocked = resolve));
    const result = this.#last.then(() => change((work) => this.#underLock((query) => (onLocked(), work(query)))));
    // Once a change has the lock nothing can overtake it, so it holds up the next no longer than a look-up would wait.
    this.#last = Promise.race([locked, result])
      .then(() => withTimeout(this.#connection.timeoutMs, result))
      .catch(() => undefined);
    return result;
  }

  drained(): Promise<unknown> {
    return this.#last;
  }

  #underLock<T>(work: (query: Query) => Promise<T>): Promise<T> {
    const { waitMs } = this.#connection;
    return new Promise((resolve, reject) => {
      let abandoned: Error | undefined;
      const giveUpAfter = (ms: number): (() => void) => deadline(ms, () => reject((abandoned = timeoutError(ms))));
      let disarm = giveUpAfter(waitMs);
      function endWait(): void {
        disarm();
        if (abandoned) throw abandoned;
      }
      const run = async (query: Query): Promise<T> => {
        const answer = await query(TRANSACTION_LIMITS, [], { timeoutMs: waitMs });
        endWait();
        // The server ends this wait by itself, unless the network has dropped silently.
        const timeoutMs = LOCK_TIMEOUT_SECONDS * 1000 + waitMs;
        disarm = giveUpAfter(timeoutMs);
        await query(waitIfAble(answer, this.#lockStatement, LOCK_TIMEOUT_SECONDS), [], { timeoutMs });
        endWait();
        return withIdleLimit(IDLE_LIMIT_MS, query, work);
      };
      this.#connection
        .transaction(run)
        .finally(() => disarm())
        .then(resolve, reject);
    });
  }
}
