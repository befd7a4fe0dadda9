import { setImmediate } from "node:timers/promises";

/** The queries that a store has sent and that have not ended, whether or not anyone still waits for them. */
export class RunningQueries {
  readonly #answers = new Set<Promise<unknown>>();

  add<T>(answer: Promise<T>): Promise<T> {
    const remove = (): boolean => this.#answers.delete(answer);
    this.#answers.add(answer);
    answer.then(remove, remove);
    return answer;
  }

  /** Resolves once none is left. */
  async finished(): Promise<void> {
    while (this.#answers.size > 0) {
      await Promise.allSettled(this.#answers);
      // One answer may lead to the next query.
      await setImmediate();
    }
  }
}
