import type { Caller } from "../decide/caller.js";
import type { DenialReason } from "../decide/denial.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import { snapshotOf, type Snapshot } from "./context-snapshot.js";

type Reading = MaybePromise<Caller | DenialReason>;

/**
 * By `authorities` function: what was read before an operation ran. It stands in for the next reading only while the
 * context is as it was then, since a plugin or a resolver may have signed the caller out since.
 */
export class CallersOfContext extends Map<unknown, Reading> {
  #snapshot: Snapshot | undefined;

  /**
   * @param depth How many levels of the context to compare.
   * @param earlier The readings of an earlier hook.
   */
  constructor(
    private readonly request: { readonly context: unknown },
    private readonly depth: number,
    private readonly earlier?: Map<unknown, Reading>,
  ) {
    super();
  }

  override set(readAuthorities: unknown, reading: Reading): this {
    // After the call, which may have kept its answer on the context.
    if (this.size === 0) this.#snapshot = snapshotOf(this.request, this.depth);
    return super.set(readAuthorities, reading);
  }

  /** Gives a reading away once, so that an operation which is executed again, as a live query is, reads anew. */
  override get(readAuthorities: unknown): Reading | undefined {
    const reading = super.get(readAuthorities);
    if (reading === undefined) return this.earlier?.get(readAuthorities);
    this.delete(readAuthorities);
    if (this.#snapshot?.isCurrent() === true) return reading;
    this.clear();
    return undefined;
  }
}
