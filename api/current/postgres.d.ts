// As in drizzle.d.ts: type PostgresClient
// As in drizzle.d.ts: type StoreDatabase = PostgresClient
// As in index.d.ts: interface CatalogEntry
// As in index.d.ts: interface StoredPermission extends CatalogEntry
// As in index.d.ts: interface CatalogTransaction
// As in index.d.ts: interface Catalog
declare function postgresCatalog(client: PostgresClient, options?: {
    schema?: string | undefined;
}): Catalog;
// As in index.d.ts: interface Grants extends Iterable<string>
// As in index.d.ts: interface RoleDefinition
type Id = string | number | bigint;
// As in drizzle.d.ts: interface RoleStoreOptions
// As in admin.d.ts: interface ActorOption
// As in admin.d.ts: interface TenantOption
// As in admin.d.ts: interface AssignmentOptions extends ActorOption
// As in admin.d.ts: interface UntilOption
// As in admin.d.ts: interface PageOptions
// As in admin.d.ts: interface ListFilter extends PageOptions
// As in admin.d.ts: interface HistoryFilter extends ListFilter
// As in admin.d.ts: interface HolderFilter extends PageOptions
type PermissionHolder = Omit<RoleAssignment, "createdAt">;
// As in admin.d.ts: interface RolePage<Item>
// As in admin.d.ts: interface StoredRole
// As in admin.d.ts: interface RoleAssignment
// As in admin.d.ts: interface RoleHistoryEntry
// As in admin.d.ts: type RoleExplanation
// As in admin.d.ts: interface RoleChanges
// As in admin.d.ts: interface TenantRoleChanges extends Omit<RoleChanges, "renamePermission" | "assign" | "unassign" | "unassignAll">
// As in admin.d.ts: interface TenantRoles extends TenantRoleChanges
// As in admin.d.ts: interface RoleStore extends RoleChanges
type MaybePromise<T> = T | PromiseLike<T>;
// As in index.d.ts: interface PermissionNames
// As in index.d.ts: type PermissionName
// As in index.d.ts: interface RuleObject<TName extends string = PermissionName>
type LiveRuleValue = LiveRule | readonly LiveRule[];
type LiveRule = string | Pick<RuleObject<string>, "name" | "anyOf" | "authenticated" | "description">;
// As in index.d.ts: type LiveRuleSnapshot = readonly
declare const CURRENT_LIVE_RULES: unique symbol;
// As in index.d.ts: interface LiveRuleSource
type LiveRuleStoreOptions = Omit<RoleStoreOptions, "cacheSize">;
// As in admin.d.ts: interface StoredLiveRule
// As in admin.d.ts: interface LiveRuleHistoryEntry
// As in admin.d.ts: interface LiveRuleStore extends LiveRuleSource
declare function openLiveRules(db: StoreDatabase, options?: LiveRuleStoreOptions): Promise<LiveRuleStore>;
declare function openRoles(db: StoreDatabase, options?: RoleStoreOptions): Promise<RoleStore>;
export { openLiveRules, openRoles, postgresCatalog };
export type { LiveRuleStore, RoleAssignment, RoleExplanation, RoleHistoryEntry, RolePage, RoleStore, StoredRole, TenantRoles };
