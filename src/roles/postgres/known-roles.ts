import { Hierarchy, type RoleNode } from "../hierarchy.js";
import { GrantSet, GrantUnion, type Grants } from "../wildcards.js";
import { parseRole, type Snapshot } from "./role-reader.js";

interface Role extends RoleNode {
  readonly text: string;
  readonly own: Grants;
  /** When the latest read that found it began: the database may have answered at any moment since. */
  readAt: number;
}

/** All that a list of roles holds. */
export interface Expansion {
  readonly grants: Grants;
  readonly reached: readonly Role[];
  /** None of those roles was last read before this. */
  readAt: number;
}

/** Up to this many roles are asked one by one, so that their grants are shared. More are merged, to stay quick. */
const MAX_UNMERGED = 24;
const MAX_BYTES = 128 * 2 ** 20;
const [BYTES_PER_GRANT, BYTES_PER_REFERENCE, BYTES_PER_ENTRY] = [100, 20, 300];

/** The roles that look-ups have read, since the last sign of any edit. Callers with the same roles share one `Grants`. */
export class KnownRoles {
  readonly #roles = new Map<string, Role>();
  readonly #hierarchy = new Hierarchy(this.#roles);
  readonly #expansions = new Map<string, Expansion>();
  readonly #ownGrants = new Map<string, Grants>();
  #revision: string | undefined;
  /** A rough measure of the memory in use. */
  #bytes = 0;

  /** False if the snapshot shows that roles were edited, or there is no room: it then needs a new `KnownRoles`. */
  accepts({ revision, roles }: Snapshot): boolean {
    if (revision !== (this.#revision ?? revision) || this.#bytes > MAX_BYTES) return false;
    for (const [name, text] of roles) if (text !== (this.#roles.get(name)?.text ?? text)) return false;
    return true;
  }

  add({ revision, roles }: Snapshot, readAt: number): void {
    this.#revision = revision;
    for (const [name, text] of roles) {
      const role = this.#roles.get(name) ?? this.#addRole(name, text);
      role.readAt = Math.max(role.readAt, readAt);
    }
  }

  wasRead(name: string, since: number): boolean {
    return (this.#roles.get(name)?.readAt ?? -Infinity) >= since;
  }

  /** Undefined unless the named roles, and all that they include, have been read `since` then. */
  expand(names: readonly string[], since: number): Expansion | undefined {
    const key = keyOf(names);
    const expansion = this.#expansions.get(key) ?? this.#addExpansion(key, names);
    if (expansion === undefined || expansion.readAt >= since) return expansion;
    expansion.readAt = expansion.reached.reduce((earliest, { readAt }) => Math.min(earliest, readAt), Infinity);
    return expansion.readAt >= since ? expansion : undefined;
  }

  /** One `Grants` for all the tenants' roles that have these very grants. It is found by them, so it cannot be stale. */
  grantsOfOwn(names: readonly string[]): Grants {
    const key = names.join("\0");
    let grants = this.#ownGrants.get(key);
    if (grants === undefined) {
      this.#ownGrants.set(key, (grants = new GrantSet(names)));
      this.#bytes += BYTES_PER_ENTRY + key.length + names.length * BYTES_PER_GRANT;
    }
    return grants;
  }

  #addRole(name: string, text: string): Role {
    const { grants, includes } = parseRole(text);
    const role = { grants, includes, text, own: new GrantSet(grants), readAt: -Infinity };
    this.#roles.set(name, role);
    this.#bytes += BYTES_PER_ENTRY + name.length + text.length + grants.length * BYTES_PER_GRANT;
    return role;
  }

  #addExpansion(key: string, names: readonly string[]): Expansion | undefined {
    const reached = Array.from(this.#hierarchy.reach(names).keys(), (name) => this.#roles.get(name));
    if (!reached.every((role) => role !== undefined)) return undefined;
    const merged = reached.length > MAX_UNMERGED ? reached.flatMap(({ grants }) => grants) : undefined;
    const grants = merged ? new GrantSet(merged) : new GrantUnion(reached.map(({ own }) => own));
    const expansion = { grants, reached, readAt: -Infinity };
    this.#bytes += BYTES_PER_ENTRY + key.length + (reached.length + 2 * (merged?.length ?? 0)) * BYTES_PER_REFERENCE;
    if (this.#bytes <= MAX_BYTES) this.#expansions.set(key, expansion);
    return expansion;
  }
}

export function keyOf(names: readonly string[]): string {
  return JSON.stringify(names.length > 1 ? names.toSorted() : names);
}
