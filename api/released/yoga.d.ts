import { Plugin } from "graphql-yoga";
interface CatalogEntry {
    name: string;
    description: string | null;
    retiredAt: Date | null;
}
interface StoredPermission extends CatalogEntry {
    usages: {
        service: string;
        description: string | null;
        coordinates: string[];
    }[];
    createdAt?: Date;
}
interface CatalogTransaction {
    read(): Promise<StoredPermission[]>;
    save(permissions: StoredPermission[]): Promise<void>;
    remove(names: string[]): Promise<void>;
    referenced?(names: string[]): Promise<string[]>;
}
interface Catalog {
    list(): Promise<CatalogEntry[]>;
    read?(): Promise<StoredPermission[]>;
    transaction<Result>(work: (store: CatalogTransaction) => Promise<Result>): Promise<Result>;
    readonly namesOnly?: boolean;
}
interface SyncOptions {
    service?: string | undefined;
    stale?: "retire" | "delete" | "keep" | undefined;
}
interface SyncResult {
    added: string[];
    restored: string[];
    retired: string[];
    deleted: string[];
}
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
declare function usePermissions(options?: ServerOptions): Plugin;
export { usePermissions };
