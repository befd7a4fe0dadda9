import { ApolloServerPlugin } from "@apollo/server";
// As in ../81179e4/index.d.ts: interface CatalogEntry
// As in ../81179e4/index.d.ts: interface StoredPermission extends CatalogEntry
// As in ../81179e4/index.d.ts: interface CatalogTransaction
// As in ../81179e4/index.d.ts: interface Catalog
// As in ../81179e4/index.d.ts: interface SyncOptions
// As in ../81179e4/index.d.ts: interface SyncResult
// As in ../81179e4/apollo.d.ts: interface ReconcileOptions extends SyncOptions
type CacheMode = "never" | "private";
interface ServerOptions extends ReconcileOptions {
    readonly rejectOperations?: "mutations" | "all";
    readonly cache?: CacheMode;
    readonly hideForbidden?: boolean;
}
type PermissionsPluginOptions = ServerOptions;
declare function permissionsPlugin(options?: PermissionsPluginOptions): ApolloServerPlugin;
export { permissionsPlugin };
export type { PermissionsPluginOptions };
