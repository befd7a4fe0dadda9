export const PAGING = `"From 1 to 1000." limit: Int = 100, "The \`next\` of the page before." after: String`;

const FILTER = `
    subject: String
    "A shared role, unless \`ownRole\` is true."
    role: String
    "Only those of tenants' own roles, or with false only those of shared roles."
    ownRole: Boolean
    "Only this tenant's. A tenant's administrator gets their own in any case."
    tenant: String
    "Only those that have no tenant."
    global: Boolean
    ${PAGING}`;

const ASSIGNMENT = `
    role: String!
    "Where the assignment holds. A tenant's administrator may leave it out."
    tenant: String
    "Instead of a tenant: the assignment holds in all of them."
    global: Boolean
    "Instead of either: the role is this tenant's own, and holds there."
    ofTenant: String`;

const UNTIL = `
    "When it ends, such as 2030-01-31T00:00:00Z. Assigning again replaces the end, or without this removes it."
    until: String`;

const OF_TENANT = `"The tenant whose own role it is. Leave it out for a shared role." ofTenant: String`;

const OWN_ROLE_AND_END = `
  "Whether the assigned role is the tenant's own. A shared role may have the same name."
  ownRole: Boolean!
  "When this assignment ends, or null if it does not. Another may give the same for longer."
  until: String`;

export function pageOf(item: string): string {
  return `type ${item}Page {
  items: [${item}!]!
  "What to pass as \`after\`, or null on the last page."
  next: String
}`;
}

/** An optional part of the API, in SDL. */
export interface SchemaAddition {
  /** Fields of `PermissionAdmin`. */
  readonly reads: string;
  readonly mutations: string;
  readonly types: string;
}

/** Uses no directive or scalar, so that it fits any schema. The rules are on the resolvers. */
export function adminTypeDefs(queryType: string, mutationType: string, addition?: SchemaAddition): string {
  return `type ${queryType} {
  "Permissions, roles and assignments, as far as the caller administers them."
  permissionAdmin: PermissionAdmin
}

type ${mutationType} {
  "Makes a role. Like every change, it gives false if there was nothing to do."
  permissionAdminCreateRole(role: String!, description: String, grants: [String!], includes: [String!], ${OF_TENANT}): Boolean
  "Removes a role, with its grants, inclusions and assignments."
  permissionAdminRemoveRole(role: String!, ${OF_TENANT}): Boolean
  "Gives a role a name that no other has. Its grants, inclusions and assignments stay. Tokens may carry the old name."
  permissionAdminRenameRole(role: String!, name: String!, ${OF_TENANT}): Boolean
  "Replaces a role's description. Null removes it."
  permissionAdminDescribeRole(role: String!, description: String, ${OF_TENANT}): Boolean
  "Grants the new name to every role whose own grants give the old one. The old grants stay."
  permissionAdminRenamePermission(permission: String!, name: String!): Boolean
  "Gives a role a permission from the catalog, or a wildcard."
  permissionAdminGrant(role: String!, permission: String!, ${OF_TENANT}): Boolean
  "Takes back that very grant. A wildcard or an included role may still give the permission."
  permissionAdminRevoke(role: String!, permission: String!, ${OF_TENANT}): Boolean
  "Lets a role hold whatever another holds."
  permissionAdminInclude(role: String!, includedRole: String!, ${OF_TENANT}): Boolean
  "Undoes an inclusion."
  permissionAdminExclude(role: String!, includedRole: String!, ${OF_TENANT}): Boolean
  "Gives a subject a role."
  permissionAdminAssign(
    subject: String!${ASSIGNMENT}${UNTIL}
  ): Boolean
  "Undoes an assignment."
  permissionAdminUnassign(
    subject: String!${ASSIGNMENT}
  ): Boolean
  "Gives a role to up to 10,000 subjects: to all, or to none. Returns those who did not have it, or had another end."
  permissionAdminAssignMany(
    subjects: [String!]!${ASSIGNMENT}${UNTIL}
  ): [String!]
  "Undoes up to 10,000 assignments: all, or none. Returns the subjects who had the role."
  permissionAdminUnassignMany(
    subjects: [String!]!${ASSIGNMENT}
  ): [String!]
  "Removes all of a subject's assignments, or none. Returns how many there were."
  permissionAdminUnassignAll(
    subject: String!
    "Only the assignments in this tenant. A tenant's administrator may leave it out."
    tenant: String
    "Instead of a tenant: those in any tenant, and those that hold in every one."
    allTenants: Boolean
  ): Int${addition?.mutations ?? ""}
}

type PermissionAdmin {
  "The caller, as the history names them."
  actor: String!
  "The tenant that the caller administers, or null for a global administrator."
  tenant: String
  "Whether the caller holds the permission to make changes."
  canChange: Boolean!
  "The optional parts of this API that the server has turned on."
  features: [String!]!
  "What to do before assignments can end and tenants can have roles, or null if they can."
  migrationNeeded: String
  "The catalog, by name."
  permissions(${PAGING}): PermissionAdminPermissionPage!
  "The shared roles by name, or a tenant's own."
  roles(${PAGING}, ${OF_TENANT}): PermissionAdminRolePage!
  "Assignments, by subject, tenant and role."
  assignments(${FILTER}
    "Only those of these subjects, up to 10,000."
    subjects: [String!]
    "Only those of subjects whose id starts with this."
    subjectPrefix: String
  ): PermissionAdminAssignmentPage!
  "Changes, newest first."
  history(${FILTER}
    actor: String
    "Only changes that name this very permission or wildcard."
    permission: String
    "Only changes at or after this time, such as 2030-01-31T00:00:00Z."
    since: String
    "Only changes before this time."
    until: String
    "Gives a change to many subjects as one item, with a \`count\` in place of a subject."
    combined: Boolean
  ): PermissionAdminChangePage!
  "The subjects of a combined item of the history."
  changeSubjects("The item's id." change: ID!, ${PAGING}): PermissionAdminSubjectPage!
  "What a subject's assignments give them, by name. A tenant's administrator sees the effect of that tenant's alone."
  effectivePermissions(subject: String!, tenant: String, ${PAGING}): PermissionAdminExplanationPage!
  "Why a subject holds a permission, or null if the assignments that the caller may see do not give it."
  explain(subject: String!, permission: String!, tenant: String): PermissionAdminExplanation
  "The assignments that give a permission, by role and subject."
  holders(
    permission: String!
    "Only those that hold in this tenant. A tenant's administrator gets their tenant's own assignments in any case."
    tenant: String
    "Only those that have no tenant."
    global: Boolean
    ${PAGING}
  ): PermissionAdminHolderPage!
  "Who would lose a role if it were removed. A tenant's administrator counts that tenant's assignments alone."
  roleUse(role: String!, ${OF_TENANT}): PermissionAdminRoleUse!${addition?.reads ?? ""}
}

type PermissionAdminPermission {
  name: String!
  description: String
  "When it first reached the catalog, if the catalog records that. All times are in ISO 8601."
  createdAt: String
  "Null while some service declares it."
  retiredAt: String
  usages: [PermissionAdminUsage!]!
}

type PermissionAdminUsage {
  service: String!
  coordinates: [String!]!
}

type PermissionAdminRole {
  name: String!
  description: String
  "Its own permissions and wildcards, without those of included roles."
  grants: [String!]!
  includes: [String!]!
  createdAt: String!
  "The tenant whose own role it is, or null for a shared role."
  tenant: String
}

type PermissionAdminSubject {
  subject: String!
}

type PermissionAdminAssignment {
  subject: String!
  role: String!
  "Null if it holds in every tenant."
  tenant: String
  createdAt: String!${OWN_ROLE_AND_END}
}

type PermissionAdminChange {
  id: ID!
  at: String!
  actor: String
  "One of create, remove, rename, describe, grant, revoke, include, exclude, assign and unassign."
  action: String!
  role: String!
  permission: String
  includedRole: String
  subject: String
  tenant: String
  "The definition of a role that was created or removed, a new description, or the name before a renaming."
  details: PermissionAdminChangeDetails
  "Whether the role is the tenant's own."
  ownRole: Boolean!
  "The end that an assignment was given."
  until: String
  "How many changes this item stands for. More than 1 only with \`combined\`."
  count: Int!
}

type PermissionAdminChangeDetails {
  description: String
  grants: [String!]!
  includes: [String!]!
  "The roles that included a removed one."
  includedBy: [String!]
  "How many assignments went with a removed role."
  assignments: Int
  "The old name of a renamed role, or of a renamed permission that was granted."
  previousName: String
}

type PermissionAdminExplanation {
  permission: String!
  "From the assigned role, through inclusions, to the role that has the grant."
  chain: [String!]!
  "The permission itself, or the wildcard that matches it."
  grant: String!
  "The tenant of the assignment, or null if it holds in every tenant."
  tenant: String${OWN_ROLE_AND_END}
}

type PermissionAdminHolder {
  subject: String!
  "The assigned role."
  role: String!
  "Null if the assignment holds in every tenant."
  tenant: String
  "From the assigned role, through inclusions, to the role that has the grant."
  chain: [String!]!
  "The permission itself, or the wildcard that matches it."
  grant: String!${OWN_ROLE_AND_END}
}

type PermissionAdminRoleUse {
  "How many subjects are assigned the role."
  members: Int!
  "How many others are assigned a role that includes it, at any depth."
  indirectMembers: Int!
  "The shared roles that include it directly."
  includedBy: [String!]!
  "How many of tenants' own roles include it directly."
  includedByTenantRoles: Int!
}

${["Permission", "Role", "Assignment", "Change", "Explanation", "Holder", "Subject"].map((item) => pageOf(`PermissionAdmin${item}`)).join("\n\n")}
${addition?.types ?? ""}`;
}
