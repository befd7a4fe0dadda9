import { readRoles, type Role, type Viewer } from "../data.js";
import { someOf } from "../dom.js";
import { readAssignments, type AssignedRole, type Assignment } from "./assignment.js";

/** Each tenant's own roles take a read. */
const MAX_TENANTS = 50;
const WAYS_SHOWN = 3;

/** After an unassignment, a sentence on who still has the role. Empty only if nobody does. */
export async function describeOtherWays(
  viewer: Viewer,
  lost: AssignedRole,
  subjects: readonly string[],
): Promise<string> {
  const ways = await findOtherWays(lost, subjects).catch(() => undefined);
  if (ways === undefined) return " Whether they have it another way could not be checked. Look them up.";
  if (ways.length === 0) {
    const mayBeUnseen = viewer.tenant !== null && !lost.ownRole;
    return mayBeUnseen ? " If they were also given it for every tenant, which you cannot see, they keep it." : "";
  }
  const how = ({ role, tenant, ownRole }: Assignment): string =>
    `${role === lost.role && ownRole === lost.ownRole ? "" : `through ${role} `}in ${tenant ?? "every tenant"}`;
  if (subjects.length === 1) return ` They still have it ${someOf(ways.map(how), WAYS_SHOWN)}.`;
  const amount = new Set(ways.map(({ subject }) => subject)).size;
  const examples = ways.map((way) => `${way.subject} ${how(way)}`);
  return ` ${amount.toLocaleString("en")} still ${amount === 1 ? "has" : "have"} it: ${someOf(examples, WAYS_SHOWN)}.`;
}

/** Undefined if there is too much to read. */
async function findOtherWays(lost: AssignedRole, subjects: readonly string[]): Promise<Assignment[] | undefined> {
  // No role includes a tenant's own, and it is assigned nowhere else.
  if (lost.ownRole) return [];
  const left = await readAssignments(subjects);
  if (left.length === 0) return [];
  const tenants = new Set(left.filter(({ ownRole }) => ownRole).map(({ tenant }) => tenant));
  if (tenants.size > MAX_TENANTS) return undefined;

  const givers = rolesThatGive(lost.role, await readRoles());
  const ownGivers = new Map<string | null, string[]>();
  for (const tenant of tenants) {
    const own = (await readRoles(tenant)).filter(({ includes }) => includes.some((name) => givers.has(name)));
    ownGivers.set(
      tenant,
      own.map(({ name }) => name),
    );
  }
  const isHere = ({ tenant }: Assignment): number => Number(tenant === null || tenant === lost.tenant);
  return left
    .filter(({ role, tenant, ownRole }) => (ownRole ? ownGivers.get(tenant)?.includes(role) : givers.has(role)))
    .sort((first, second) => isHere(second) - isHere(first));
}

/** The role itself, and those that include it at any depth. */
function rolesThatGive(role: string, shared: readonly Role[]): Set<string> {
  const givers = new Set([role]);
  for (const giver of givers) for (const { name, includes } of shared) if (includes.includes(giver)) givers.add(name);
  return givers;
}
