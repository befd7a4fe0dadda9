import { Plugin } from "graphql-yoga";
// As in index.d.ts: interface CatalogEntry
// As in index.d.ts: interface StoredPermission extends CatalogEntry
// As in index.d.ts: interface CatalogTransaction
// As in index.d.ts: interface Catalog
// As in index.d.ts: interface SyncOptions
// As in index.d.ts: interface SyncResult
// As in apollo.d.ts: interface ReconcileOptions extends SyncOptions
type CacheMode = "never" | "private";
// As in apollo.d.ts: interface ServerOptions extends ReconcileOptions
declare function usePermissions(options?: ServerOptions): Plugin;
export { usePermissions };
