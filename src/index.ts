export { resolversOf } from "./decorators/class-resolvers.js";
export { collectPermissions, type CollectedPermission } from "./rules/collect-permissions.js";
export { Permission } from "./decorators/permission-decorator.js";
export type { PermissionName, PermissionNames } from "./rules/permission-name.js";
export { PermissionConfigError } from "./rules/problems.js";
export type { PatternRules } from "./rules/read-patterns.js";
export type { Rule } from "./rules/rule.js";
export { permissionTypeDefs } from "./rules/type-defs.js";
export { withPermission } from "./decorators/with-permission.js";

export type { Authorities } from "./decide/caller.js";
export type { Denial } from "./decide/denial.js";
export type { Policy, PolicyInput } from "./decide/policy.js";
export type { ProtectOptions } from "./protect/options.js";
export { protectSchema } from "./protect/protect-schema.js";

export { accessOf, type Access } from "./access/access-of.js";
export { visibleSchema } from "./access/visible-schema.js";

export type { Catalog, CatalogEntry, CatalogTransaction, StoredPermission } from "./catalog/catalog.js";
export { memoryCatalog } from "./catalog/memory-catalog.js";
export type { SyncResult } from "./catalog/reconcile.js";
export { syncPermissions } from "./catalog/sync-permissions.js";

export { authoritiesFromClaims } from "./roles/claims.js";
export { defineRoles, type DefinedRoles, type RoleDefinition } from "./roles/define-roles.js";
export { RoleError } from "./roles/role-error.js";
export { wildcards, type Grants } from "./roles/wildcards.js";
