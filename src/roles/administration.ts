import type { BulkChanges, Change, InternalChanges } from "./change.js";
import type { GrantSource } from "./grant-sources.js";
import { invalid } from "./input.js";
import type {
  HistoryFilter,
  Id,
  ListFilter,
  PageOptions,
  PermissionHolder,
  RoleAssignment,
  RoleChanges,
  RoleExplanation,
  RoleHistoryEntry,
  RolePage,
  RoleStore,
  TenantRoleChanges,
} from "./store-types.js";
import type { Grants } from "./wildcards.js";

/** All that the admin API and the command line need of the role store beyond its public methods. Not part of the package's exports. */
export interface Administration {
  /** The store's changes, each of which `approve` may refuse. */
  changes(approve?: Approve): RoleChanges & InternalChanges;
  /** The same for a tenant's own roles. */
  tenantChanges(tenant: string, approve?: Approve): TenantRoleChanges & BulkChanges;
  /** Why assignments cannot end, nor tenants have roles, on this database now, with the cure. Undefined if they can. */
  migrationProblem(): Promise<string | undefined>;
  /** Reads from the database what a subject's roles in `tenant` give, with or without those assigned in every tenant. */
  readSubject(subject: Id, scope: { tenant: Id | null; withGlobal: boolean }): Promise<SubjectRoles>;
  /** `expand`, read from the database. */
  readRoles(roleNames: readonly string[]): Promise<Grants>;
  /** `listHolders`, with how each of them holds the permission. */
  explainHolders(
    permission: string,
    tenants: Tenants,
    page: PageOptions,
  ): Promise<RolePage<PermissionHolder & GrantSource>>;
  /** Of a shared role, or with `owner` of that tenant's own. */
  readRoleUse(role: string, tenants: Tenants, owner?: string): Promise<RoleUse>;
  /** The store's listing, with more filters. */
  listAssignments(filter: AssignmentSearch): Promise<RolePage<RoleAssignment>>;
  /** `listHistory`, with one entry that names no subject for each change to many subjects of a tenant. */
  listChanges(filter: HistoryFilter): Promise<RolePage<RoleHistoryEntry & { count: number }>>;
  /** The subjects of such an entry. */
  listBulkSubjects(entryId: string, tenants: Tenants, page: PageOptions): Promise<RolePage<string>>;
}

export interface AssignmentSearch extends ListFilter {
  readonly subjects?: readonly string[] | undefined;
  /** What the subject's id starts with, compared exactly. */
  readonly subjectPrefix?: string | undefined;
}

/** Whose assignments count, with null for those that hold in every tenant. Undefined means all assignments. */
export type Tenants = readonly (string | null)[] | undefined;

export interface RoleUse {
  readonly members: number;
  /** The other subjects, who are assigned a role that includes it. */
  readonly indirectMembers: number;
  /** The shared roles that include it directly. */
  readonly includedBy: readonly string[];
  /** How many of the tenants' own roles do. */
  readonly includedByTenantRoles: number;
}

export interface SubjectRoles {
  readonly held: Grants;
  readonly explain: (permission: string) => RoleExplanation;
}

/** The roles as the transaction that holds the lock on all changes sees them. */
export interface LockedRoles {
  readonly expand: (roleNames: readonly string[]) => Promise<Grants>;
  readonly authoritiesOf: (subject: Id, tenant?: Id | null) => Promise<Grants>;
}

/** A change that is about to be written, and the state it meets. Nothing else can change until it is decided. */
export interface Proposal extends LockedRoles {
  readonly change: Change;
  /** The grants that the change gives or takes away, with wildcards and those of included roles. */
  readonly affectedGrants: readonly string[];
  /** If it hands them out: the roles without the assignments that end before what it gives does. */
  readonly lasting: LockedRoles | undefined;
}

/** The grants by which a change goes beyond what its author holds. */
export interface Excess {
  readonly notHeld: string[];
  /** Held now, but not for as long as the change would give them. */
  readonly notLasting: string[];
}

/** Nobody gives or takes what they do not hold, or gives it for longer. `holdsWith` says what some roles give the author. */
export async function excessOf(
  proposal: Proposal,
  holdsWith: (roles: LockedRoles) => Promise<(grant: string) => boolean>,
): Promise<Excess> {
  const grants = proposal.affectedGrants.toSorted();
  const holds = await holdsWith(proposal);
  const keeps = proposal.lasting === undefined ? holds : await holdsWith(proposal.lasting);
  return {
    notHeld: grants.filter((grant) => !holds(grant)),
    notLasting: grants.filter((grant) => holds(grant) && !keeps(grant)),
  };
}

/**
 * Refuses a change by throwing. It runs under the lock, before any other check against the database. It must use the
 * proposal alone: a call to the store or the database would wait for the very transaction that it is in.
 */
export type Approve = (proposal: Proposal) => void | Promise<void>;

/** Registered by name, so that the ES and CommonJS builds agree on it. */
export const ADMINISTRATION: unique symbol = Symbol.for("graphql-granular-permissions.vetted");

export function administrationOf(store: RoleStore): Administration {
  const administration = (store as { [ADMINISTRATION]?: Administration } | undefined)?.[ADMINISTRATION];
  if (administration === undefined) throw invalid("The role store", "what openRoles resolves to", store);
  return administration;
}
