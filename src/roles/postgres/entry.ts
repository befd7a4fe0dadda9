import { EVERY_TENANT } from "../ids.js";
import { GrantUnion, type Grants } from "../wildcards.js";
import type { KnownRoles } from "./known-roles.js";
import { sharedRolesOf, type Assignment, type Snapshot } from "./role-reader.js";

/** What a subject holds, in every tenant. */
export interface Entry {
  readonly everywhere: Grants;
  readonly byTenant: ReadonlyMap<string, Grants> | undefined;
  /** When the oldest read that it rests on began. */
  readonly readAt: number;
  /** That time plus the bound, or the end of one of the assignments if that comes first. */
  readonly expiresAt: number;
  /** `TenantEdits.count` when the assignments' read began. */
  readonly edits: number;
}

interface Read {
  /** When the assignments' read began. The database answered later, so an end that is counted from here is never late. */
  readonly readAt: number;
  readonly since: number;
  readonly maxStalenessMs: number;
  readonly edits: number;
}

/** Undefined unless all the shared roles involved have been read `since` then. */
export function entryOf(
  { assignments, endsInMs }: Snapshot,
  roles: KnownRoles,
  { readAt, since, maxStalenessMs, edits }: Read,
): Entry | undefined {
  const byTenant = new Map<string, Grants>();
  let oldest = readAt;
  for (const [tenant, counting] of assignmentsByTenant(assignments)) {
    const shared = roles.expand(sharedRolesOf(counting), since);
    if (shared === undefined) return undefined;
    const own = counting.flatMap((each) => (each.own ? [roles.grantsOfOwn(each.own.grants)] : []));
    byTenant.set(tenant, own.length === 0 ? shared.grants : new GrantUnion(own.concat([shared.grants])));
    oldest = Math.min(oldest, shared.readAt);
  }
  return {
    everywhere: byTenant.get(EVERY_TENANT) as Grants,
    byTenant: byTenant.size > 1 ? byTenant : undefined,
    readAt: oldest,
    expiresAt: Math.min(oldest + maxStalenessMs, readAt + endsInMs),
    edits,
  };
}

export function authoritiesIn(entry: Entry, tenant: string): Grants {
  return entry.byTenant?.get(tenant) ?? entry.everywhere;
}

function assignmentsByTenant(assignments: readonly Assignment[]): Map<string, Assignment[]> {
  const global = assignments.filter(({ tenant }) => tenant === EVERY_TENANT);
  const lists = new Map([[EVERY_TENANT, global]]);
  for (const assignment of assignments) {
    const { tenant } = assignment;
    if (!lists.has(tenant)) lists.set(tenant, [...global]);
    if (tenant !== EVERY_TENANT) lists.get(tenant)?.push(assignment);
  }
  return lists;
}
