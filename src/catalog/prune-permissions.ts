import type { Catalog } from "./catalog.js";
import { removable } from "./reconcile.js";

/** Deletes the permissions that have been retired for at least `olderThanMs`, and returns their sorted names. */
export async function prunePermissions(
  catalog: Catalog,
  { olderThanMs, dryRun = false }: { olderThanMs: number; dryRun?: boolean },
): Promise<string[]> {
  if (!Number.isFinite(olderThanMs) || olderThanMs < 0) {
    throw new RangeError(`Expected the time since retirement to be zero or more milliseconds, got ${olderThanMs}.`);
  }
  return catalog.transaction(async (store) => {
    const cutoff = Date.now() - olderThanMs;
    const expired = (await store.read()).filter(
      ({ retiredAt, usages }) => retiredAt !== null && retiredAt.getTime() <= cutoff && usages.length === 0,
    );
    const names = await removable(store, expired);
    if (!dryRun && names.length > 0) await store.remove(names);
    return names;
  });
}
