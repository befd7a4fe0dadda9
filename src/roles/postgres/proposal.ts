import type { LockedRoles, Proposal } from "../administration.js";
import type { Change } from "../change.js";
import { checkId, tenantToRead } from "../ids.js";
import type { Locked } from "./locked.js";
import { readOwnRole } from "./own-roles.js";
import { hierarchyOf, type Assignment } from "./role-reader.js";
import { countingIn, subjectRoles } from "./subject-roles.js";

export async function proposalOf(locked: Locked, change: Change): Promise<Proposal> {
  const rolesLasting = (time: number): LockedRoles => ({
    expand: (names) => expand(locked, names),
    authoritiesOf: async (subject, tenant) =>
      heldBy(locked, checkId("The subject", subject), (all) =>
        countingIn(all, tenantToRead(tenant)).filter(({ until }) => until === null || until.getTime() >= time),
      ),
  });
  const end = givesUntil(change);
  return {
    change,
    affectedGrants: [...new Set(await affectedGrants(locked, change))],
    lasting: end === undefined ? undefined : rolesLasting(end),
    ...rolesLasting(-Infinity),
  };
}

/** Until when the change gives its grants to someone, or undefined if it gives nothing. */
function givesUntil(change: Change): number | undefined {
  switch (change.action) {
    case "assign":
      return change.until?.getTime() ?? Infinity;
    case "create":
    case "grant":
    case "include":
    case "renamePermission":
    case "makeAdministrator":
      return Infinity;
    // A token may carry the new name of a shared role.
    case "rename":
      return change.owner === undefined ? Infinity : undefined;
    case "describe":
    case "remove":
    case "revoke":
    case "exclude":
    case "unassign":
    case "unassignAll":
      return undefined;
  }
}

async function affectedGrants(locked: Locked, change: Change): Promise<Iterable<string>> {
  switch (change.action) {
    case "create":
      return [...change.grants, ...(await expand(locked, change.includes))];
    case "grant":
    case "revoke":
      return [change.permission];
    case "include":
    case "exclude":
      return expand(locked, [change.includedRole]);
    case "renamePermission":
      return [change.name];
    case "makeAdministrator":
      return ["*"];
    case "unassignAll":
      return heldBy(locked, change.subject, (all) => all.filter(({ tenant }) => tenant === (change.tenant ?? tenant)));
    // A description may be all that someone reads before assigning the role.
    case "rename":
    case "describe":
    case "remove":
    case "assign":
    case "unassign": {
      if (change.owner === undefined) return expand(locked, [change.role]);
      const { grants = [], includes = [] } = (await readOwnRole(locked, change.owner, change.role)) ?? {};
      return [...grants, ...(await expand(locked, includes))];
    }
  }
}

async function expand({ rolesFrom }: Locked, names: readonly string[]): ReturnType<LockedRoles["expand"]> {
  return (await rolesFrom(names)).expand(names);
}

async function heldBy(
  { query, reader }: Locked,
  subject: string,
  pick: (all: Assignment[]) => Assignment[],
): ReturnType<LockedRoles["authoritiesOf"]> {
  const snapshot = await reader.subject(query, subject);
  return subjectRoles(hierarchyOf(snapshot), pick(snapshot.assignments)).held;
}
