import type { Query } from "./driver.js";
import { deadline } from "./time.js";

/**
 * Runs the work of a transaction, and rejects if it goes `ms` without a statement, as when it awaits a callback of the
 * user's that never settles. Should it wake up later, its statements are refused: the connection is someone else's then.
 */
export function withIdleLimit<T>(ms: number, query: Query, work: (query: Query) => Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    let running = 0;
    let isOver = false;
    let disarm = deadline(ms, giveUp);

    function giveUp(): void {
      isOver = true;
      reject(new Error(`The change was undone, since a callback such as "recheck" gave no answer within ${ms} ms.`));
    }
    function onAnswer(): void {
      if (--running === 0 && !isOver) disarm = deadline(ms, giveUp);
    }
    const watched: Query = (...args) => {
      if (isOver) return Promise.reject(new Error("The change's transaction has ended."));
      running++;
      disarm();
      return query(...args).finally(onAnswer);
    };
    work(watched)
      .finally(() => {
        isOver = true;
        disarm();
      })
      .then(resolve, reject);
  });
}
