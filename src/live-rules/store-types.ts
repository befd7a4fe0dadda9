import type { ActorOption, PageOptions, RolePage, RoleStoreOptions } from "../roles/store-types.js";
import type { LiveRuleSource, LiveRuleValue } from "../rules/live-rules.js";

export type LiveRuleStoreOptions = Omit<RoleStoreOptions, "cacheSize">;

/** A live rule, as `list` gives it. */
export interface StoredLiveRule {
  readonly pattern: string;
  readonly rule: LiveRuleValue;
  /** Who set it last. */
  readonly actor: string | null;
  readonly updatedAt: Date;
}

/** One change to the live rules. */
export interface LiveRuleHistoryEntry {
  readonly id: string;
  readonly at: Date;
  readonly actor: string | null;
  readonly action: "set" | "remove";
  readonly pattern: string;
  readonly before: LiveRuleValue | null;
  readonly after: LiveRuleValue | null;
}

/** Each change is one transaction. It resolves to false if there was nothing to do, and refuses with a `RoleError`. */
export interface LiveRuleStore extends LiveRuleSource {
  /** Adds a rule to the fields that `pattern` matches, in place of the one that this very pattern had. */
  set(pattern: string, rule: LiveRuleValue, options?: ActorOption): Promise<boolean>;
  /** Undoes `set`. Other patterns may still match the same fields. */
  remove(pattern: string, options?: ActorOption): Promise<boolean>;
  /** All the rules, by pattern, read from the database. */
  list(): Promise<StoredLiveRule[]>;
  /** Changes, newest first. */
  listHistory(options?: PageOptions): Promise<RolePage<LiveRuleHistoryEntry>>;
  /**
   * Stops listening and makes every later call fail, so that eligible fields are denied. Queued changes and reads under
   * way get some time to finish. The database client stays open.
   */
  close(): Promise<void>;
}
