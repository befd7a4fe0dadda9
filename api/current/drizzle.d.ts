import { SQL, Table, InferSelectModel } from "drizzle-orm";
import { PgTable, PgColumn } from "drizzle-orm/pg-core";
import { GraphQLResolveInfo } from "graphql";
// As in index.d.ts: interface CatalogEntry
// As in index.d.ts: interface StoredPermission extends CatalogEntry
// As in index.d.ts: interface CatalogTransaction
// As in index.d.ts: interface Catalog
interface Database {
    execute(query: SQL): PromiseLike<unknown>;
    insert(table: PgTable): {
        values(rows: never[]): PromiseLike<unknown>;
    };
    transaction<Result>(work: (transaction: Database) => Promise<Result>, config?: {
        isolationLevel: "read committed";
    }): Promise<Result>;
}
interface OwnTableOptions {
    table: PgTable;
    name: PgColumn;
}
declare function drizzleCatalog(db: Database, options?: OwnTableOptions | {
    schema?: string | undefined;
}): Catalog;
// As in index.d.ts: interface Grants extends Iterable<string>
// As in index.d.ts: interface RoleDefinition
interface RoleStoreOptions {
    readonly maxStalenessMs?: number | undefined;
    readonly timeoutMs?: number | undefined;
    readonly cacheSize?: number | undefined;
    readonly listen?: boolean | undefined;
    readonly schema?: string | undefined;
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
// As in admin.d.ts: interface HistoryFilter extends ListFilter
// As in admin.d.ts: interface HolderFilter extends PageOptions
type PermissionHolder = Omit<RoleAssignment, "createdAt">;
// As in admin.d.ts: interface RolePage<Item>
// As in admin.d.ts: interface StoredRole
// As in admin.d.ts: interface RoleAssignment
// As in admin.d.ts: interface RoleHistoryEntry
// As in admin.d.ts: type RoleExplanation
// As in admin.d.ts: interface RoleChanges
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
declare function openLiveRules(db: {
    readonly $client: unknown;
}, options?: LiveRuleStoreOptions): Promise<LiveRuleStore>;
declare function openRoles(db: {
    readonly $client: unknown;
}, options?: RoleStoreOptions): Promise<RoleStore>;
// As in index.d.ts: interface PolicyInput<TContext = any, TParent = any, TArgs = any>
type Comparable<TValue> = Extract<TValue, string | number | bigint | boolean> | null | undefined;
type ColumnCondition<TValue> = Comparable<TValue> | {
    readonly in: readonly Comparable<TValue>[] | ReadonlySet<Comparable<TValue>> | null | undefined;
} | {
    readonly isNull: true;
};
type RowCondition<TTable extends Table> = boolean | {
    readonly [Key in keyof InferSelectModel<TTable>]?: ColumnCondition<InferSelectModel<TTable>[Key]>;
} | readonly RowCondition<TTable>[];
type RowPolicyInput<TContext = any> = Pick<PolicyInput<TContext>, "context" | "can">;
interface RowsOptions {
    readonly table?: Table | string;
}
interface RowPolicy<TContext = any> {
    readonly object: (input: RowPolicyInput<TContext> & {
        readonly object: any;
    }) => boolean | PromiseLike<boolean>;
    readonly where: (context: TContext, info: GraphQLResolveInfo, options?: RowsOptions) => Promise<SQL>;
}
type KeysOf<T> = T extends boolean | readonly unknown[] ? never : keyof T;
type ItemOf<T> = T extends readonly (infer Item)[] ? Item : T;
type UnknownKeys<TTable extends Table, T> = Exclude<KeysOf<ItemOf<ItemOf<T>>>, keyof InferSelectModel<TTable>>;
type KnownColumns<TTable extends Table, TCondition> = 0 extends 1 & TCondition ? unknown : [
    UnknownKeys<TTable, TCondition>
] extends [
    never
] ? unknown : {
    readonly unknownColumn: UnknownKeys<TTable, TCondition>;
};
declare function allowedRows(typeName: string, context: unknown, info: GraphQLResolveInfo, options?: RowsOptions): Promise<SQL>;
declare function rowPolicy<TTable extends Table, TContext = any, const TCondition extends RowCondition<TTable> = RowCondition<TTable>>(table: TTable & KnownColumns<TTable, TCondition>, condition: (input: RowPolicyInput<TContext>) => TCondition | PromiseLike<TCondition>): RowPolicy<TContext>;
export { allowedRows, drizzleCatalog, openLiveRules, openRoles, rowPolicy };
export type { LiveRuleStore, RoleAssignment, RoleExplanation, RoleHistoryEntry, RolePage, RoleStore, RowCondition, RowPolicy, RowPolicyInput, StoredRole };
