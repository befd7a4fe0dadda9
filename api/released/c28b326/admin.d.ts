import { GraphQLFieldResolver } from "graphql";
import { IncomingMessage, ServerResponse } from "node:http";
// As in ../81179e4/index.d.ts: interface CatalogEntry
// As in ../81179e4/index.d.ts: interface StoredPermission extends CatalogEntry
// As in ../81179e4/index.d.ts: interface CatalogTransaction
// As in ../81179e4/index.d.ts: interface Catalog
type MaybePromise<T> = T | PromiseLike<T>;
// As in ../81179e4/index.d.ts: interface PermissionNames
// As in ../81179e4/index.d.ts: type PermissionName
// As in ../81179e4/index.d.ts: interface RuleObject<TName extends string = PermissionName>
// As in ../81179e4/index.d.ts: type Authorities = Iterable<string> | string
// As in ../81179e4/index.d.ts: interface Grants extends Iterable<string>
// As in ../81179e4/index.d.ts: interface RoleDefinition
// As in ../81179e4/admin.d.ts: interface ActorOption
// As in ../81179e4/admin.d.ts: interface TenantOption
// As in ../81179e4/admin.d.ts: interface AssignmentOptions extends ActorOption
// As in ../81179e4/admin.d.ts: interface PageOptions
// As in ../81179e4/admin.d.ts: interface ListFilter extends PageOptions
interface HistoryFilter extends ListFilter {
    readonly actor?: string | undefined;
    readonly permission?: string | undefined;
    readonly since?: Date | undefined;
    readonly until?: Date | undefined;
}
interface HolderFilter extends PageOptions {
    readonly tenant?: string | null | undefined;
}
type PermissionHolder = Omit<RoleAssignment, "createdAt">;
// As in ../81179e4/admin.d.ts: interface RolePage<Item>
// As in ../81179e4/admin.d.ts: interface StoredRole
// As in ../81179e4/admin.d.ts: interface RoleAssignment
interface RoleHistoryEntry {
    readonly id: string;
    readonly at: Date;
    readonly actor: string | null;
    readonly action: "create" | "remove" | "rename" | "describe" | "grant" | "revoke" | "include" | "exclude" | "assign" | "unassign";
    readonly role: string;
    readonly permission: string | null;
    readonly includedRole: string | null;
    readonly subject: string | null;
    readonly tenant: string | null;
    readonly details: {
        readonly description: string | null;
        readonly grants: readonly string[];
        readonly includes: readonly string[];
        readonly includedBy?: readonly string[];
        readonly assignments?: number;
        readonly previousName?: string;
    } | null;
}
// As in ../81179e4/admin.d.ts: type RoleExplanation
interface RoleChanges {
    create(role: string, options?: RoleDefinition & ActorOption): Promise<boolean>;
    remove(role: string, options?: ActorOption): Promise<boolean>;
    rename(role: string, name: string, options?: ActorOption): Promise<boolean>;
    describe(role: string, description: string | null, options?: ActorOption): Promise<boolean>;
    renamePermission(old: string, name: string, options?: ActorOption): Promise<boolean>;
    grant(role: string, permission: string, options?: ActorOption): Promise<boolean>;
    revoke(role: string, permission: string, options?: ActorOption): Promise<boolean>;
    include(role: string, other: string, options?: ActorOption): Promise<boolean>;
    exclude(role: string, other: string, options?: ActorOption): Promise<boolean>;
    assign(subject: string, role: string, options?: AssignmentOptions): Promise<boolean>;
    unassign(subject: string, role: string, options?: ActorOption & Pick<ListFilter, "tenant">): Promise<boolean>;
}
interface RoleStore extends RoleChanges {
    authoritiesOf(subject: string, options?: TenantOption): Grants | Promise<Grants>;
    authoritiesOf(subject: string | null | undefined, options?: TenantOption): Grants | Promise<Grants> | undefined;
    expand(roleNames: Iterable<string>): Grants | Promise<Grants>;
    expand(roleNames: Iterable<string> | null | undefined): Grants | Promise<Grants> | undefined;
    explain(subject: string, permission: string, options?: TenantOption): Promise<RoleExplanation>;
    listRoles(options?: PageOptions): Promise<RolePage<StoredRole>>;
    listAssignments(options?: ListFilter): Promise<RolePage<RoleAssignment>>;
    listHistory(options?: HistoryFilter): Promise<RolePage<RoleHistoryEntry>>;
    listPermissions(subject: string, options?: TenantOption & PageOptions): Promise<RolePage<string>>;
    listHolders(permission: string, options?: HolderFilter): Promise<RolePage<PermissionHolder>>;
    close(): Promise<void>;
}
type LiveRuleValue = LiveRule | readonly LiveRule[];
type LiveRule = string | Pick<RuleObject<string>, "name" | "anyOf" | "authenticated" | "description">;
// As in index.d.ts: type LiveRuleSnapshot = readonly
declare const CURRENT_LIVE_RULES: unique symbol;
// As in index.d.ts: interface LiveRuleSource
interface StoredLiveRule {
    readonly pattern: string;
    readonly rule: LiveRuleValue;
    readonly actor: string | null;
    readonly updatedAt: Date;
}
interface LiveRuleHistoryEntry {
    readonly id: string;
    readonly at: Date;
    readonly actor: string | null;
    readonly action: "set" | "remove";
    readonly pattern: string;
    readonly before: LiveRuleValue | null;
    readonly after: LiveRuleValue | null;
}
interface LiveRuleStore extends LiveRuleSource {
    set(pattern: string, rule: LiveRuleValue, options?: ActorOption): Promise<boolean>;
    remove(pattern: string, options?: ActorOption): Promise<boolean>;
    list(): Promise<StoredLiveRule[]>;
    listHistory(options?: PageOptions): Promise<RolePage<LiveRuleHistoryEntry>>;
    close(): Promise<void>;
}
type Maybe<Value> = Value | null | undefined;
// As in ../81179e4/admin.d.ts: type Administrator
// As in ../81179e4/admin.d.ts: interface CurrentRoles
interface AdminApiOptions<TContext = any> {
    readonly roles: RoleStore;
    readonly catalog: Catalog;
    readonly administrator: (context: TContext) => Maybe<Administrator> | PromiseLike<Maybe<Administrator>>;
    readonly recheck?: (context: TContext, roles: CurrentRoles) => Authorities | PromiseLike<Authorities>;
    readonly liveRules?: LiveRuleStore | undefined;
    readonly onError?: (error: unknown) => unknown;
    readonly queryType?: string;
    readonly mutationType?: string;
}
type Resolver = GraphQLFieldResolver<unknown, unknown>;
// As in ../81179e4/admin.d.ts: interface AdminApi
declare function adminApi<TContext = any>(given: AdminApiOptions<TContext>): AdminApi;
type RequestHeaders = Readonly<Record<string, string | undefined>> | undefined;
// As in ../81179e4/admin.d.ts: interface AdminConsoleOptions<TRequest = IncomingMessage>
declare function adminConsole<TRequest extends IncomingMessage = IncomingMessage>(options?: AdminConsoleOptions<TRequest>): (request: TRequest, response: ServerResponse) => void;
export { adminApi, adminConsole };
export type { AdminApi, AdminApiOptions, Administrator };
