import type { GraphQLResolveInfo } from "graphql";
import { administrationOf, type Administration } from "../roles/administration.js";
import { RoleError } from "../roles/role-error.js";
import { approve } from "./approve.js";
import { Forbidden } from "./errors.js";
import type { Session, TenantArgs } from "./session.js";
import { timeOf } from "./time.js";

/** The arguments of all the mutations. Each reads only those that its definition has. */
interface ChangeArgs extends TenantArgs {
  readonly role: string;
  readonly ofTenant?: string | null;
  readonly permission: string;
  readonly includedRole: string;
  readonly subject: string;
  readonly subjects: string[];
  readonly until?: string | null;
  readonly allTenants?: boolean | null;
  readonly name: string;
  readonly description?: string | null;
  readonly grants?: string[] | null;
  readonly includes?: string[] | null;
}

type Mutation = (session: Session, args: ChangeArgs, info: GraphQLResolveInfo) => Promise<boolean | number | string[]>;
type SharedChanges = ReturnType<Administration["changes"]>;
type TenantChanges = ReturnType<Administration["tenantChanges"]>;
type Roles = SharedChanges | TenantChanges;

const ofGrant = (action: "grant" | "revoke"): Mutation =>
  editing((roles, { role, permission }, actor) => roles[action](role, permission, { actor }));

const ofInclusion = (action: "include" | "exclude"): Mutation =>
  editing((roles, { role, includedRole }, actor) => roles[action](role, includedRole, { actor }));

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
    permissionAdminRenamePermission: (session, { permission, name }) =>
      sharedRoleEdits(session).renamePermission(permission, name, { actor: session.actor }),
    permissionAdminGrant: ofGrant("grant"),
    permissionAdminRevoke: ofGrant("revoke"),
    permissionAdminInclude: ofInclusion("include"),
    permissionAdminExclude: ofInclusion("exclude"),
    permissionAdminAssign: assigning((roles, { subject, role }, options) => roles.assign(subject, role, options)),
    permissionAdminUnassign: assigning((roles, { subject, role }, options) => roles.unassign(subject, role, options)),
    permissionAdminAssignMany: assigning((roles, { subjects, role }, options) =>
      roles.assignMany(subjects, role, options),
    ),
    permissionAdminUnassignMany: assigning((roles, { subjects, role }, options) =>
      roles.unassignMany(subjects, role, options),
    ),
    permissionAdminUnassignAll: unassignAll,
  };
}

function editing(edit: (roles: Roles, args: ChangeArgs, actor: string) => Promise<boolean>): Mutation {
  return (session, args, info) =>
    edit(tenantChanges(session, args, info) ?? sharedRoleEdits(session), args, session.actor);
}

function assigning(
  change: (roles: Roles, args: ChangeArgs, options: { actor: string }) => Promise<boolean | string[]>,
): Mutation {
  return (session, args, info) => {
    const until = timeOf("until", args.until);
    const options = { actor: session.actor, ...(until && { until }) };
    const own = tenantChanges(session, args, info);
    if (own !== undefined) {
      if (args.tenant == null && args.global !== true) return change(own, args, options);
      throw new RoleError(
        "INVALID_INPUT",
        'Give "ofTenant" without "tenant" or "global": the role holds in its own tenant.',
      );
    }
    const tenant = session.tenantOf(args);
    // A variable that the client forgot to set must not reach every tenant.
    if (tenant === undefined)
      throw new RoleError("INVALID_INPUT", 'Give "tenant", or "global: true" for every tenant.');
    return change(sharedChanges(session), args, { ...options, ...(tenant !== null && { tenant }) });
  };
}

function unassignAll(session: Session, { subject, tenant: given, allTenants }: ChangeArgs): Promise<number> {
  const isClear = allTenants === true ? given == null : (given ?? session.tenant) !== null;
  if (!isClear) throw new RoleError("INVALID_INPUT", 'Give either "tenant" or "allTenants: true".');
  const tenant = session.tenantOf({ tenant: given ?? null, global: allTenants === true });
  return sharedChanges(session).unassignAll(subject, { actor: session.actor, tenant: tenant ?? undefined });
}

function sharedChanges(session: Session): SharedChanges {
  return administrationOf(session.options.roles).changes((proposal) => approve(session, proposal));
}

function sharedRoleEdits(session: Session): SharedChanges {
  if (session.tenant === null) return sharedChanges(session);
  throw new Forbidden("All tenants share the roles, so only a global administrator can edit them.");
}

/** The changes to a tenant's own roles, if the request is about those. */
function tenantChanges(
  session: Session,
  { ofTenant }: ChangeArgs,
  info: GraphQLResolveInfo,
): TenantChanges | undefined {
  const owner = session.ownerOf(ofTenant);
  if (owner !== undefined) {
    return administrationOf(session.options.roles).tenantChanges(owner, (proposal) => approve(session, proposal));
  }
  // A variable that the client forgot to set must not reach the shared role of the same name.
  if (!info.fieldNodes[0]?.arguments?.some(({ name }) => name.value === "ofTenant")) return undefined;
  throw new RoleError("INVALID_INPUT", '"ofTenant" has no value. Give a tenant, or leave it out for a shared role.');
}
