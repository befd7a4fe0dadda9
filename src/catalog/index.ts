export type { Catalog, CatalogEntry, CatalogTransaction, StoredPermission } from "./catalog.js";
export { memoryCatalog } from "./memory-catalog.js";
export type { SyncResult } from "./reconcile.js";
export type { SyncOptions } from "./sync-options.js";
export { syncPermissions } from "./sync-permissions.js";
