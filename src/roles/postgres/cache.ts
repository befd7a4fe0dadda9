import { LRUCache } from "lru-cache";
import type { Query } from "../../postgres/driver.js";
import { sharedLoad } from "../../postgres/shared-load.js";
import { readFresh, type Timing } from "../../postgres/time.js";
import type { Grants } from "../wildcards.js";
import type { CurrentTables } from "./current-tables.js";
import { entryOf, type Entry } from "./entry.js";
import { keyOf, KnownRoles, type Expansion } from "./known-roles.js";
import type { Depth } from "./look-up-statements.js";
import type { Invalidation } from "./notifications.js";
import { EMPTY_ROLE, sharedRolesOf, type Snapshot } from "./role-reader.js";
import { TenantEdits } from "./tenant-edits.js";

/** Any edit of a shared role drops this as a whole, and reads that began before then fill only the one that was dropped. */
class Contents {
  readonly subjects: LRUCache<string, Entry> | undefined;
  readonly roles = new KnownRoles();
  readonly subjectLoads = new Map<string, Promise<Entry>>();
  /** Subjects' reads that will bring roles, by the key of the assigned ones. */
  readonly roleLoads = new Map<string, Promise<Entry>>();
  readonly expandLoads = new Map<string, Promise<{ grants: Grants; expiresAt: number }>>();

  constructor(size: number) {
    // With `max` it would allocate for all of them at once.
    if (size > 0) this.subjects = new LRUCache({ maxSize: size, sizeCalculation: () => 1 });
  }
}

/**
 * What subjects and lists of roles hold. Nothing is used unless all of it was read from the tables within
 * `maxStalenessMs`. Notifications make the cache follow sooner, but the bound holds without them.
 */
export class AuthoritiesCache {
  readonly #query: Query;
  readonly #reader: CurrentTables;
  readonly #timing: Timing;
  readonly #size: number;
  readonly #tenantEdits: TenantEdits;
  #contents: Contents;
  /** SQL may have taken a grant from a role just before it was assigned, and the subject must never hold that one. */
  #lastAssignmentAt = -Infinity;
  /** How much the next subject will need read, going by the last, and when its roles were read. It affects only speed. */
  #guess = { depth: "all" as Depth, readAt: -Infinity };

  constructor(query: Query, reader: CurrentTables, timing: Timing, size: number) {
    this.#query = query;
    this.#reader = reader;
    this.#timing = timing;
    this.#size = size;
    this.#tenantEdits = new TenantEdits(timing);
    this.#contents = new Contents(size);
  }

  /** The subject's entry, if it is cached, within the bound, and newer than the tenant's last change. */
  get(subject: string, tenant: string): Entry | undefined {
    const entry = this.#contents.subjects?.get(subject);
    if (entry === undefined || this.#tenantEdits.changedSince(entry.edits, tenant)) return undefined;
    return this.#timing.now() < entry.expiresAt ? entry : undefined;
  }

  load(subject: string): Promise<Entry> {
    const { subjectLoads, subjects } = this.#contents;
    const read = (): Promise<Entry> => readFresh(this.#timing, () => this.#readSubject(subject, this.#firstDepth()));
    return sharedLoad(subjectLoads, subject, read, (entry) => subjects?.set(subject, entry));
  }

  expand(names: readonly string[]): Grants | Promise<Grants> {
    const { maxStalenessMs, now } = this.#timing;
    const { roles, expandLoads } = this.#contents;
    const cached = roles.expand(names, now() - maxStalenessMs);
    if (cached !== undefined) return cached.grants;
    return sharedLoad(expandLoads, keyOf(names), () => readFresh(this.#timing, () => this.#readRoles(names))).then(
      ({ grants }) => grants,
    );
  }

  invalidate({ subject, assigned, tenant }: Invalidation): void {
    if (assigned) this.#lastAssignmentAt = this.#timing.now();
    if (tenant !== undefined) {
      this.#tenantEdits.add(tenant);
      // Reads under way may have missed it, so no later caller must join one.
      this.#contents.subjectLoads.clear();
    } else if (subject === null) {
      this.#contents = new Contents(this.#size);
      this.#guess.readAt = -Infinity;
    } else {
      this.#contents.subjects?.delete(subject);
      this.#contents.subjectLoads.delete(subject);
    }
  }

  /** Known roles serve a new entry only if they were read after this, so that it lasts at least half the bound. */
  #usableSince(time: number): number {
    return Math.min(time, Math.max(time - this.#timing.maxStalenessMs / 2, this.#lastAssignmentAt));
  }

  #firstDepth(): Depth {
    const now = this.#timing.now();
    if (this.#guess.readAt >= this.#usableSince(now)) return this.#guess.depth;
    // Those who come meanwhile may need the very roles that this one is about to read.
    this.#guess = { depth: "none", readAt: now };
    return "all";
  }

  /** Reads the assignments, with the roles to `depth`. If the other roles are not known, it reads again, deeper. */
  async #readSubject(subject: string, depth: Depth, mayWait = true): Promise<Entry> {
    const { maxStalenessMs, now } = this.#timing;
    const [contents, readAt, edits] = [this.#contents, now(), this.#tenantEdits.count];
    const snapshot = await this.#reader.subject(this.#query, subject, depth);
    const since = this.#usableSince(readAt);
    const assigned = new Set(sharedRolesOf(snapshot.assignments));
    const needed = [...snapshot.roles.keys()].filter((name) => !contents.roles.wasRead(name, since));

    const entry = entryOf(snapshot, this.#add(contents, snapshot, readAt), { readAt, since, maxStalenessMs, edits });
    if (entry !== undefined) {
      const enough = needed.length === 0 ? "none" : needed.every((name) => assigned.has(name)) ? "assigned" : "all";
      this.#guess = { depth: enough, readAt: entry.readAt };
      return entry;
    }
    if (depth !== "none") return this.#readSubject(subject, "all");

    const [{ roleLoads }, key] = [this.#contents, keyOf([...assigned])];
    const deeper = (): Promise<Entry> => this.#readSubject(subject, "assigned");
    if (!roleLoads.has(key)) return sharedLoad(roleLoads, key, deeper);
    if (!mayWait) return deeper();
    await roleLoads.get(key);
    // The assignments are read again, since old ones with new roles could give what the subject never held.
    return this.#readSubject(subject, "none", false);
  }

  async #readRoles(names: readonly string[]): Promise<{ grants: Grants; expiresAt: number }> {
    const [contents, readAt] = [this.#contents, this.#timing.now()];
    const snapshot = await this.#reader.roles(this.#query, names);
    for (const name of names) if (!snapshot.roles.has(name)) snapshot.roles.set(name, EMPTY_ROLE);
    const { grants } = this.#add(contents, snapshot, readAt).expand(names, readAt) as Expansion;
    return { grants, expiresAt: readAt + this.#timing.maxStalenessMs };
  }

  /** Adds the snapshot's roles to the contents that were current when its read began, or to new ones in their place. */
  #add(contents: Contents, snapshot: Snapshot, readAt: number): KnownRoles {
    const target = contents.roles.accepts(snapshot) ? contents : new Contents(this.#size);
    if (contents === this.#contents) this.#contents = target;
    target.roles.add(snapshot, readAt);
    return target.roles;
  }
}
