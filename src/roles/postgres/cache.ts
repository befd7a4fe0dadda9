import type { Hierarchy } from "../hierarchy.js";
import type { Grants } from "../wildcards.js";
import { BoundedMap } from "./bounded-map.js";
import { EVERY_TENANT } from "./ids.js";
import type { Notice } from "./notices.js";
import type { Snapshot, SnapshotReader } from "./snapshots.js";
import { timeoutError, within } from "./time.js";

export interface CacheLimits {
  readonly maxStalenessMs: number;
  readonly timeoutMs: number;
  readonly cacheSize: number;
}

export interface Entry {
  readonly hierarchy: Hierarchy;
  readonly everywhere: Grants;
  readonly byTenant: ReadonlyMap<string, Grants> | undefined;
  readonly weight: number;
  /** Set if the entry was read at another revision than the cache's, so that confirmations say nothing of it. */
  readonly expiresAt: number | undefined;
}

const REMEMBERED_NOTICES = 256;

/**
 * Subjects' authorities, never older than `maxStalenessMs`.
 *
 * The cache stands at one revision, and moves to the next when the notice that links the two has evicted what it
 * changed. Every read brings the database's revision along. If that is the cache's, nothing was missed up to the moment
 * the read began, which confirms all entries for another `maxStalenessMs`. If a notice was lost the two never agree
 * again, the entries expire, and the cache starts afresh. So notices only make it quicker; the bound never rests on them.
 */
export class AuthoritiesCache {
  readonly #reader: SnapshotReader;
  readonly #limits: CacheLimits;
  readonly #now: () => number;
  readonly #entries: BoundedMap<Entry>;
  readonly #loads = new Map<string, Promise<Entry>>();
  /** An instance learns of its own change twice: from the commit, and from the notification. */
  readonly #applied = new Set<string>();
  #hierarchy: Hierarchy | undefined;
  #revision: string | undefined;
  #confirmedUntil = -Infinity;

  constructor(reader: SnapshotReader, limits: CacheLimits, now: () => number) {
    this.#reader = reader;
    this.#limits = limits;
    this.#now = now;
    this.#entries = new BoundedMap(limits.cacheSize);
  }

  get(subject: string): Entry | undefined {
    const entry = this.#entries.get(subject);
    return entry !== undefined && this.#now() < (entry.expiresAt ?? this.#confirmedUntil) ? entry : undefined;
  }

  load(subject: string): Promise<Entry> {
    const running = this.#loads.get(subject);
    if (running !== undefined) return running;
    // An eviction takes the load off the list: later callers do not join it, and its answer is not kept.
    const finish = (): boolean => this.#loads.get(subject) === load && this.#loads.delete(subject);
    const load: Promise<Entry> = within(this.#limits.timeoutMs, this.#readCurrent(subject)).then(
      (snapshot) => (finish() ? this.#keep(subject, snapshot) : entryOf(snapshot, undefined)),
      (error: unknown) => {
        finish();
        throw error;
      },
    );
    this.#loads.set(subject, load);
    return load;
  }

  apply({ previous, revision, subject }: Notice): void {
    if (!this.#applied.has(revision)) {
      if (subject === null) this.#reader.forgetRoles();
      this.evict(subject);
      this.#applied.add(revision);
      if (this.#applied.size > REMEMBERED_NOTICES) this.#applied.delete(this.#applied.values().next().value as string);
    }
    if (previous === this.#revision) this.#revision = revision;
  }

  /** Forgets one subject, or with null all of them. */
  evict(subject: string | null): void {
    if (subject === null) {
      this.#entries.clear();
      this.#loads.clear();
      this.#confirmedUntil = -Infinity;
    } else {
      this.#entries.delete(subject);
      this.#loads.delete(subject);
    }
  }

  /** An answer that took longer than the bound to arrive may already be too old, so it is asked for again. */
  async #readCurrent(subject: string): Promise<Snapshot> {
    const { maxStalenessMs, timeoutMs } = this.#limits;
    const deadline = this.#now() + timeoutMs;
    for (let attempt = 1; ; attempt++) {
      const snapshot = await this.#reader.read(subject, timeoutMs);
      const now = this.#now();
      if (now - snapshot.readAt < maxStalenessMs) return snapshot;
      if (now >= deadline && attempt > 1) throw timeoutError(timeoutMs);
    }
  }

  #keep(subject: string, snapshot: Snapshot): Entry {
    const until = snapshot.readAt + this.#limits.maxStalenessMs;
    const lapsed = snapshot.revision !== this.#revision && this.#now() >= this.#confirmedUntil;
    if (lapsed || snapshot.hierarchy !== this.#hierarchy) {
      this.#entries.clear();
      this.#hierarchy = snapshot.hierarchy;
      this.#revision = snapshot.revision;
      this.#confirmedUntil = until;
    }
    const confirms = snapshot.revision === this.#revision;
    if (confirms) this.#confirmedUntil = Math.max(this.#confirmedUntil, until);
    const entry = entryOf(snapshot, confirms ? undefined : until);
    this.#entries.set(subject, entry);
    return entry;
  }
}

export function authoritiesIn(entry: Entry, tenant: string): Grants {
  return entry.byTenant?.get(tenant) ?? entry.everywhere;
}

function entryOf({ assignments, hierarchy }: Snapshot, expiresAt: number | undefined): Entry {
  const global: string[] = [];
  const local = new Map<string, string[]>();
  for (const [tenant, role] of assignments) {
    const roles = tenant === EVERY_TENANT ? global : local.get(tenant);
    if (roles === undefined) local.set(tenant, [role]);
    else roles.push(role);
  }
  const byTenant = local.size === 0 ? undefined : new Map<string, Grants>();
  for (const [tenant, roles] of local) byTenant?.set(tenant, hierarchy.expand([...global, ...roles]));
  return { hierarchy, everywhere: hierarchy.expand(global), byTenant, weight: 1 + local.size, expiresAt };
}
