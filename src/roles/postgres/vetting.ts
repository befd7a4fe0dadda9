import { invalid } from "../input.js";
import type { Grants } from "../wildcards.js";
import type { Change } from "./change.js";
import { checkId, tenantToRead } from "./ids.js";
import type { Assignment } from "./role-graph.js";
import { rolesIn } from "./snapshots.js";
import type { RoleChanges, RoleStore } from "./types.js";
import type { Locked } from "./write.js";

/** A change that is about to be written, and the state it meets. Nothing else can change until it is decided. */
export interface Proposal {
  readonly change: Change;
  /** The grants that the change gives or takes away, with wildcards and those of included roles. */
  readonly atStake: readonly string[];
  /** What the named roles hold now. */
  readonly expand: (roleNames: readonly string[]) => Grants;
  /** What a subject holds now, read inside the transaction. */
  readonly authoritiesOf: (subject: string, tenant?: string | null) => Promise<Grants>;
}

/**
 * Refuses a change by throwing. It runs under the lock, before any other check against the database. It must use the
 * proposal alone: a call to the store or the database would wait for the very transaction that it is in.
 */
export type Vet = (proposal: Proposal) => void | Promise<void>;

/** Registered by name, so that the ES and CommonJS builds agree on it. */
export const VETTED: unique symbol = Symbol.for("graphql-granular-permissions.vetted");

/** The store's changes, each subject to `vet`. For the admin API; not part of the package's exports. */
export function vetted(store: RoleStore, vet: Vet): RoleChanges {
  const open = (store as { [VETTED]?: (vet: Vet) => RoleChanges } | undefined)?.[VETTED];
  if (open === undefined) throw invalid("The role store", "what openRoles resolves to", store);
  return open(vet);
}

export async function proposalOf({ query, hierarchy }: Locked, change: Change): Promise<Proposal> {
  const roles = await hierarchy();
  const expand = (roleNames: readonly string[]): Grants => roles.expand(roleNames);
  return {
    change,
    atStake: [...new Set(atStake(change, expand))],
    expand,
    async authoritiesOf(subject, tenant) {
      const text = "select tenant, role from graphql_role_assignments where subject = $1";
      const assignments = (await query(text, [checkId("The subject", subject)])) as unknown as Assignment[];
      return expand(rolesIn(assignments, tenantToRead(tenant)));
    },
  };
}

function atStake(change: Change, expand: Proposal["expand"]): Iterable<string> {
  switch (change.action) {
    case "create":
      return [...change.grants, ...expand(change.includes)];
    case "grant":
    case "revoke":
      return [change.permission];
    case "include":
    case "exclude":
      return expand([change.includedRole]);
    case "remove":
    case "assign":
    case "unassign":
      return expand([change.role]);
  }
}
