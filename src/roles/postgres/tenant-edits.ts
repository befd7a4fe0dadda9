import type { Timing } from "../../postgres/time.js";

/** The tenants that have changed lately. What was read before such a change still answers for every other tenant. */
export class TenantEdits {
  /** How many there have been. A read notes it as it begins. */
  count = 0;
  readonly #timing: Timing;
  /** Each tenant's last change, oldest first. */
  readonly #last = new Map<string, { readonly number: number; readonly at: number }>();

  constructor(timing: Timing) {
    this.#timing = timing;
  }

  add(tenant: string): void {
    const now = this.#timing.now();
    this.#last.delete(tenant);
    this.#last.set(tenant, { number: ++this.count, at: now });
    for (const [earlier, { at }] of this.#last) {
      // All that was read before then has expired.
      if (at >= now - this.#timing.maxStalenessMs) break;
      this.#last.delete(earlier);
    }
  }

  changedSince(count: number, tenant: string): boolean {
    return count !== this.count && (this.#last.get(tenant)?.number ?? 0) > count;
  }
}
