export { postgresCatalog } from "./catalog/postgres/postgres-catalog.js";
export { openLiveRules } from "./live-rules/open-live-rules.js";
export type { LiveRuleStore } from "./live-rules/store-types.js";
export { openRoles } from "./roles/postgres/open-roles.js";
export type {
  RoleAssignment,
  RoleExplanation,
  RoleHistoryEntry,
  RolePage,
  RoleStore,
  StoredRole,
  TenantRoles,
} from "./roles/store-types.js";
