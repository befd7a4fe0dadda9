import { TablesRelationalConfig } from "drizzle-orm";
import { PgDatabase, PgQueryResultHKT, PgTable, PgColumn } from "drizzle-orm/pg-core";
// As in index.d.ts: interface CatalogEntry
// As in index.d.ts: interface StoredPermission extends CatalogEntry
// As in index.d.ts: interface CatalogTransaction
// As in index.d.ts: interface Catalog
type Database = Pick<PgDatabase<PgQueryResultHKT, Record<string, unknown>, TablesRelationalConfig>, "execute" | "insert"> & {
    transaction<Result>(work: (transaction: Database) => Promise<Result>, config?: {
        isolationLevel: "read committed";
    }): Promise<Result>;
};
interface OwnTableOptions {
    table: PgTable;
    name: PgColumn;
}
declare function drizzleCatalog(db: Database, options?: OwnTableOptions): Catalog;
// As in index.d.ts: interface Grants extends Iterable<string>
// As in index.d.ts: interface RoleDefinition
interface RoleStoreOptions {
    readonly maxStalenessMs?: number | undefined;
    readonly timeoutMs?: number | undefined;
    readonly cacheSize?: number | undefined;
    readonly listen?: boolean | undefined;
    readonly catalog?: {
        list(): PromiseLike<readonly {
            readonly name: string;
        }[]>;
    } | undefined;
}
// As in admin.d.ts: interface ActorOption
// As in admin.d.ts: interface TenantOption
// As in admin.d.ts: interface AssignmentOptions extends ActorOption
// As in admin.d.ts: interface PageOptions
// As in admin.d.ts: interface ListFilter extends PageOptions
// As in admin.d.ts: interface RolePage<Item>
// As in admin.d.ts: interface StoredRole
// As in admin.d.ts: interface RoleAssignment
// As in admin.d.ts: interface RoleHistoryEntry
// As in admin.d.ts: type RoleExplanation
// As in admin.d.ts: interface RoleChanges
// As in admin.d.ts: interface RoleStore extends RoleChanges
declare function openRoles(db: {
    readonly $client: unknown;
}, options?: RoleStoreOptions): Promise<RoleStore>;
export { drizzleCatalog, openRoles };
export type { RoleAssignment, RoleExplanation, RoleHistoryEntry, RolePage, RoleStore, StoredRole };
