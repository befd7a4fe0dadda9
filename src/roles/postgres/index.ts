export { openRoles } from "./open-roles.js";
export type {
  RoleAssignment,
  RoleExplanation,
  RoleHistoryEntry,
  RolePage,
  RoleStore,
  RoleStoreOptions,
  StoredRole,
} from "./types.js";
