export { authoritiesFromClaims, type ClaimsOptions } from "./claims.js";
export { defineRoles, type DefinedRoles, type RoleDefinition } from "./define-roles.js";
export { RoleError, type RoleErrorCode } from "./role-error.js";
export { wildcards, type Grants } from "./wildcards.js";
