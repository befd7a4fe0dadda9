import { readAll, type Variables } from "../api.js";
import { inParts } from "./in-parts.js";

/** A role, and where it is assigned. */
export interface AssignedRole {
  role: string;
  tenant: string | null;
  /** Whether it is that tenant's own role. A shared one may have the same name. */
  ownRole: boolean;
}

export interface Assignment extends AssignedRole {
  subject: string;
  until: string | null;
}

export const ASSIGNMENT_FIELDS = "subject role tenant ownRole until";

const SUBJECTS_IN_A_READ = 1000;

/** The arguments that name an assigned role in a mutation. */
export function argumentsOf({ role, tenant, ownRole }: AssignedRole): Variables {
  if (tenant === null) return { role, global: true };
  return ownRole ? { role, ofTenant: tenant } : { role, tenant };
}

/** The assignments that some subjects have now: of one role in one place, or else all that the viewer may see. */
export async function readAssignments(subjects: readonly string[], only?: AssignedRole): Promise<Assignment[]> {
  const filter = only && { ...argumentsOf({ ...only, ownRole: false }), ownRole: only.ownRole };
  const read = (part: readonly string[]): Promise<Assignment[]> =>
    readAll("assignments", ASSIGNMENT_FIELDS, { ...filter, subjects: part });
  const found: Assignment[][] = [];
  for await (const { result } of inParts(subjects, read, SUBJECTS_IN_A_READ)) found.push(result);
  return found.flat();
}
