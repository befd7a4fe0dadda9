import { checkStrings, quote } from "../roles/input.js";
import type { Change, InternalChanges } from "../roles/change.js";
import type { AssignmentOptions, RoleChanges } from "../roles/store-types.js";
import { administrationOf, type Proposal } from "../roles/administration.js";
import { RoleError } from "../roles/role-error.js";
import { prefixOf } from "../roles/wildcards.js";
import { Forbidden } from "./errors.js";
import { WRITE, type Session, type TenantArgs } from "./session.js";

/** The arguments of all the mutations. Each reads only those that its definition has. */
interface ChangeArgs extends TenantArgs {
  readonly role: string;
  readonly permission: string;
  readonly includedRole: string;
  readonly subject: string;
  readonly subjects: string[];
  readonly name: string;
  readonly description?: string | null;
  readonly grants?: string[] | null;
  readonly includes?: string[] | null;
}

type Mutation = (session: Session, args: ChangeArgs) => Promise<boolean | string[]>;

const NAMES_IN_MESSAGE = 5;

const VERBS: Record<Change["action"], string> = {
  create: "hand out",
  grant: "hand out",
  include: "hand out",
  assign: "hand out",
  renamePermission: "hand out",
  makeAdministrator: "hand out",
  remove: "take away",
  revoke: "take away",
  exclude: "take away",
  unassign: "take away",
  unassignAll: "take away",
  rename: "edit a role that gives",
  describe: "edit a role that gives",
};

const ofGrant = (action: "grant" | "revoke"): Mutation =>
  editing((roles, { role, permission }, actor) => roles[action](role, permission, { actor }));

const ofInclusion = (action: "include" | "exclude"): Mutation =>
  editing((roles, { role, includedRole }, actor) => roles[action](role, includedRole, { actor }));

const ofAssignment =
  (action: "assign" | "unassign"): Mutation =>
  (session, args) =>
    changesBy(session)[action](args.subject, args.role, assignmentOptions(session, args));

const ofAssignments =
  (action: "assignMany" | "unassignMany"): Mutation =>
  (session, args) =>
    changesBy(session)[action](args.subjects, args.role, assignmentOptions(session, args));

export function mutations(): Record<string, Mutation> {
  return {
    permissionAdminCreateRole: editing((roles, { role, description, grants, includes }, actor) =>
      roles.create(role, {
        actor,
        description: description ?? undefined,
        grants: grants ?? [],
        includes: includes ?? [],
      }),
    ),
    permissionAdminRemoveRole: editing((roles, { role }, actor) => roles.remove(role, { actor })),
    permissionAdminRenameRole: editing((roles, { role, name }, actor) => roles.rename(role, name, { actor })),
    permissionAdminDescribeRole: editing((roles, { role, description }, actor) => {
      // A variable that the client forgot to set must not erase the description.
      if (description === undefined) throw new RoleError("INVALID_INPUT", 'Give "description", or null to remove it.');
      return roles.describe(role, description, { actor });
    }),
    permissionAdminRenamePermission: editing((roles, { permission, name }, actor) =>
      roles.renamePermission(permission, name, { actor }),
    ),
    permissionAdminGrant: ofGrant("grant"),
    permissionAdminRevoke: ofGrant("revoke"),
    permissionAdminInclude: ofInclusion("include"),
    permissionAdminExclude: ofInclusion("exclude"),
    permissionAdminAssign: ofAssignment("assign"),
    permissionAdminUnassign: ofAssignment("unassign"),
    permissionAdminAssignMany: ofAssignments("assignMany"),
    permissionAdminUnassignMany: ofAssignments("unassignMany"),
  };
}

function editing(edit: (roles: RoleChanges, args: ChangeArgs, actor: string) => Promise<boolean>): Mutation {
  return (session, args) => {
    if (session.tenant === null) return edit(changesBy(session), args, session.actor);
    throw new Forbidden("All tenants share the roles, so only a global administrator can edit them.");
  };
}

function assignmentOptions(session: Session, args: TenantArgs): AssignmentOptions {
  const tenant = session.tenantOf(args);
  // A variable that the client forgot to set must not reach every tenant.
  if (tenant === undefined) throw new RoleError("INVALID_INPUT", 'Give "tenant", or "global: true" for every tenant.');
  return { actor: session.actor, tenant: tenant ?? undefined };
}

/** The decision is made under the store's lock, where neither the affected roles nor the administrator's can change. */
function changesBy(session: Session): RoleChanges & InternalChanges {
  return administrationOf(session.options.roles).changes(async (proposal: Proposal) => {
    const holds = await session.confirm(WRITE, {
      authoritiesOf: (subject, options) => proposal.authoritiesOf(subject, options?.tenant),
      expand: (roleNames) => proposal.expand(checkStrings("The argument of expand", roleNames)),
    });
    const missing = proposal.affectedGrants.filter((grant) => !holds(grant)).sort();
    if (missing.length > 0) throw new Forbidden(explainExcess(proposal.change, missing), missing);
  });
}

function explainExcess({ action }: Change, missing: readonly string[]): string {
  const rest = missing.length - NAMES_IN_MESSAGE;
  const names = missing.slice(0, NAMES_IN_MESSAGE).map(quote).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
  const hasWildcard = missing.some((grant) => prefixOf(grant) !== undefined);
  const hint = hasWildcard ? " A wildcard takes a wildcard that covers it." : "";
  return `You cannot ${VERBS[action]} what you do not hold: ${names}.${hint}`;
}
