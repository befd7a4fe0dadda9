import { ApolloServerPlugin } from "@apollo/server";
// As in index.d.ts: interface CatalogEntry
// As in index.d.ts: interface StoredPermission extends CatalogEntry
// As in index.d.ts: interface CatalogTransaction
// As in index.d.ts: interface Catalog
// As in index.d.ts: interface SyncOptions
// As in index.d.ts: interface SyncResult
interface ReconcileOptions extends SyncOptions {
    catalog?: Catalog | undefined;
    sync?: "blocking" | "background" | "never" | undefined;
    onReconciled?: ((result: SyncResult) => unknown) | undefined;
}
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
