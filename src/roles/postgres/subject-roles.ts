import type { SubjectRoles } from "../administration.js";
import { GrantSources, withChain } from "../grant-sources.js";
import { Hierarchy } from "../hierarchy.js";
import { EVERY_TENANT } from "../ids.js";
import type { Assignment } from "./role-reader.js";

/** What some assignments give together, and how. `shared` has the shared roles that they reach. */
export function subjectRoles(shared: Hierarchy, assignments: readonly Assignment[]): SubjectRoles {
  const own = assignments.flatMap((each) => (each.own ? [[keyOf(each), each.own] as const] : []));
  const hierarchy = own.length === 0 ? shared : new Hierarchy(new Map([...shared.roles, ...own]));
  const strongest = new Map(assignments.toSorted(byStrength).map((each) => [keyOf(each), each]));
  const names = [...strongest.keys()];
  let sources: GrantSources | undefined;
  return {
    held: hierarchy.expand(names),
    explain(permission) {
      const source = (sources ??= new GrantSources(hierarchy, names)).of(permission);
      if (source === undefined) return { held: false };
      const { role, tenant, until, own } = strongest.get(source.start) as Assignment;
      const explanation = {
        held: true as const,
        grant: source.grant,
        tenant: tenant === EVERY_TENANT ? null : tenant,
        ...(own && { ownRole: true as const }),
        ...(until && { until }),
      };
      return withChain(explanation, () => source.readChain().with(0, role));
    },
  };
}

/** The assignments that count in a tenant: its own, and those that hold in every tenant. */
export function countingIn(assignments: readonly Assignment[], wanted: string): Assignment[] {
  return assignments.filter(({ tenant }) => tenant === EVERY_TENANT || tenant === wanted);
}

/** No stored name has a NUL, so a tenant's role can never be taken for another. */
function keyOf({ tenant, role, own }: Assignment): string {
  return own ? `\0${tenant}\0${role}` : role;
}

/** The longest comes last, and of those the one that holds in every tenant. */
function byStrength(left: Assignment, right: Assignment): number {
  const [leftEnd, rightEnd] = [left.until?.getTime() ?? Infinity, right.until?.getTime() ?? Infinity];
  return leftEnd === rightEnd ? right.tenant.length - left.tenant.length : leftEnd - rightEnd;
}
