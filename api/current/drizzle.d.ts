import { SQL, Table, InferSelectModel, SQLWrapper } from "drizzle-orm";
import { PgTable, PgColumn } from "drizzle-orm/pg-core";
import { GraphQLResolveInfo, GraphQLSchema } from "graphql";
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
type PostgresClient = {
    readonly totalCount: number;
    connect(): unknown;
} | {
    unsafe(...args: never[]): unknown;
    listen(...args: never[]): unknown;
} | {
    transaction(...args: never[]): unknown;
    listen(...args: never[]): unknown;
};
type StoreDatabase = PostgresClient | {
    readonly $client: unknown;
};
// As in index.d.ts: interface Grants extends Iterable<string>
// As in index.d.ts: interface RoleDefinition
type Id = string | number | bigint;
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
// As in index.d.ts: interface PolicyInput<TContext = any, TParent = any, TArgs = any>
type InfoOrSchema = GraphQLResolveInfo | GraphQLSchema;
type Comparable<TValue> = Extract<TValue, string | number | bigint | boolean> | null | undefined;
type ColumnCondition<TValue> = Comparable<TValue> | {
    readonly in: readonly Comparable<TValue>[] | ReadonlySet<Comparable<TValue>> | null | undefined;
} | {
    readonly isNull: true;
};
type ConditionOf<TRow> = boolean | {
    readonly [Key in keyof TRow]?: ColumnCondition<TRow[Key]>;
} | readonly ConditionOf<TRow>[];
type RowPolicyInput<TContext = any> = Pick<PolicyInput<TContext>, "context" | "can">;
type ConditionFunction<TContext, TCondition> = (input: RowPolicyInput<TContext>) => TCondition | PromiseLike<TCondition>;
interface ObjectPolicy<TContext = any> {
    readonly object: (input: RowPolicyInput<TContext> & {
        readonly object: any;
    }) => boolean | PromiseLike<boolean>;
}
type KeysOf<T> = T extends boolean | readonly unknown[] ? never : keyof T;
type ItemOf<T> = T extends readonly (infer Item)[] ? Item : T;
type UnknownKeys<TRow, T> = Exclude<KeysOf<ItemOf<ItemOf<T>>>, keyof TRow>;
type KnownColumns<TRow, TCondition> = 0 extends 1 & TCondition ? unknown : [
    UnknownKeys<TRow, TCondition>
] extends [
    never
] ? unknown : {
    readonly unknownColumn: UnknownKeys<TRow, TCondition>;
};
type RowCondition<TTable extends Table> = ConditionOf<InferSelectModel<TTable>>;
interface RowsOptions {
    readonly and?: SQLWrapper | undefined;
    readonly table?: Table | string;
}
interface RowPolicy<TContext = any> extends ObjectPolicy<TContext> {
    readonly where: (context: TContext, info: InfoOrSchema, options?: RowsOptions) => Promise<SQL>;
}
declare function allowedRows(typeName: string, context: unknown, info: InfoOrSchema, options?: RowsOptions): Promise<SQL>;
declare function rowPolicy<TTable extends Table, TContext = any, const TCondition extends RowCondition<TTable> = RowCondition<TTable>>(table: TTable & KnownColumns<InferSelectModel<TTable>, TCondition>, condition: ConditionFunction<TContext, TCondition>): RowPolicy<TContext>;
export { allowedRows, drizzleCatalog, openLiveRules, openRoles, rowPolicy };
export type { LiveRuleStore, RoleAssignment, RoleExplanation, RoleHistoryEntry, RolePage, RoleStore, RowCondition, RowPolicy, RowPolicyInput, StoredRole, TenantRoles };
