import { compareText } from "../util/compare-text.js";

/** A permission as `catalog.list()` returns it. */
export interface CatalogEntry {
  name: string;
  description: string | null;
  /** Null while the permission is live. */
  retiredAt: Date | null;
}

/** A permission with everything that a catalog keeps about it. */
export interface StoredPermission extends CatalogEntry {
  /** One for each service that declares the permission now, in any order. */
  usages: { service: string; description: string | null; coordinates: string[] }[];
  /** When it first arrived, if the store records that. Only `read` gives it, and `save` ignores it. */
  createdAt?: Date;
}

/** What a reconciliation asks of a store. All the deciding is done by the caller. */
export interface CatalogTransaction {
  read(): Promise<StoredPermission[]>;
  /** Adds these permissions, or replaces those of the same name, usages included. */
  save(permissions: StoredPermission[]): Promise<void>;
  remove(names: string[]): Promise<void>;
  /** Those of `names` that other data, such as a grant, depends on. They are not removed. */
  referenced?(names: string[]): Promise<string[]>;
}

/** A store of permissions. Implement it to keep them somewhere other than in memory or in PostgreSQL. */
export interface Catalog {
  /** Every permission, live or retired, sorted by name. */
  list(): Promise<CatalogEntry[]>;
  /** What a transaction's `read` gives, without waiting for one. The admin API uses it where a store has it. */
  read?(): Promise<StoredPermission[]>;
  /** Runs `work` while no other transaction on this store runs, and keeps its writes only if it succeeds. */
  transaction<Result>(work: (store: CatalogTransaction) => Promise<Result>): Promise<Result>;
  /** True for a store with no place for descriptions, retirement or usages. `save` then gets new names only. */
  readonly namesOnly?: boolean;
}

export function byName(left: { name: string }, right: { name: string }): number {
  return compareText(left.name, right.name);
}
