import { GraphQLFieldResolver } from "graphql";
import { IncomingMessage, ServerResponse } from "node:http";
// As in index.d.ts: interface CatalogEntry
// As in index.d.ts: interface StoredPermission extends CatalogEntry
// As in index.d.ts: interface CatalogTransaction
// As in index.d.ts: interface Catalog
type MaybePromise<T> = T | PromiseLike<T>;
// As in index.d.ts: interface PermissionNames
// As in index.d.ts: type PermissionName
// As in index.d.ts: interface RuleObject<TName extends string = PermissionName>
// As in index.d.ts: type Authorities = Iterable<string> | string
// As in index.d.ts: interface Grants extends Iterable<string>
// As in index.d.ts: interface RoleDefinition
type Id = string | number | bigint;
interface ActorOption {
    readonly actor?: Id | undefined;
}
interface TenantOption {
    readonly tenant?: Id | null | undefined;
}
interface AssignmentOptions extends ActorOption {
    readonly tenant?: Id | undefined;
}
interface UntilOption {
    readonly until?: Date | undefined;
}
interface PageOptions {
    readonly limit?: number | undefined;
    readonly after?: string | null | undefined;
}
interface ListFilter extends PageOptions {
    readonly subject?: Id | undefined;
    readonly role?: string | undefined;
    readonly ownRole?: boolean | undefined;
    readonly tenant?: Id | null | undefined;
}
interface HistoryFilter extends ListFilter {
    readonly actor?: Id | undefined;
    readonly permission?: string | undefined;
    readonly since?: Date | undefined;
    readonly until?: Date | undefined;
}
interface HolderFilter extends PageOptions {
    readonly tenant?: Id | null | undefined;
}
type PermissionHolder = Omit<RoleAssignment, "createdAt">;
interface RolePage<Item> {
    readonly items: Item[];
    readonly next: string | null;
}
interface StoredRole {
    readonly name: string;
    readonly description: string | null;
    readonly grants: string[];
    readonly includes: string[];
    readonly createdAt: Date;
}
interface RoleAssignment {
    readonly subject: string;
    readonly role: string;
    readonly tenant: string | null;
    readonly ownRole?: true;
    readonly until: Date | null;
    readonly createdAt: Date;
}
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
    readonly ownRole?: true;
    readonly until?: Date;
    readonly details: {
        readonly description: string | null;
        readonly grants: readonly string[];
        readonly includes: readonly string[];
        readonly includedBy?: readonly string[];
        readonly assignments?: number;
        readonly previousName?: string;
    } | null;
}
type RoleExplanation = {
    readonly held: false;
} | {
    readonly held: true;
    readonly chain: string[];
    readonly grant: string;
    readonly tenant: string | null;
    readonly ownRole?: true;
    readonly until?: Date;
};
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
    assign(subject: Id, role: string, options?: AssignmentOptions & UntilOption): Promise<boolean>;
    unassign(subject: Id, role: string, options?: ActorOption & Pick<ListFilter, "tenant">): Promise<boolean>;
    unassignAll(subject: Id, options?: AssignmentOptions): Promise<number>;
}
interface TenantRoleChanges extends Omit<RoleChanges, "renamePermission" | "assign" | "unassign" | "unassignAll"> {
    assign(subject: Id, role: string, options?: ActorOption & UntilOption): Promise<boolean>;
    unassign(subject: Id, role: string, options?: ActorOption): Promise<boolean>;
}
interface TenantRoles extends TenantRoleChanges {
    listRoles(options?: PageOptions): Promise<RolePage<StoredRole>>;
}
interface RoleStore extends RoleChanges {
    authoritiesOf(subject: Id, options?: TenantOption): Grants | Promise<Grants>;
    authoritiesOf(subject: Id | null | undefined, options?: TenantOption): Grants | Promise<Grants> | undefined;
    expand(roleNames: Iterable<string>): Grants | Promise<Grants>;
    expand(roleNames: Iterable<string> | null | undefined): Grants | Promise<Grants> | undefined;
    explain(subject: Id, permission: string, options?: TenantOption): Promise<RoleExplanation>;
    ofTenant(tenant: Id): TenantRoles;
    listRoles(options?: PageOptions): Promise<RolePage<StoredRole>>;
    listAssignments(options?: ListFilter): Promise<RolePage<RoleAssignment>>;
    listHistory(options?: HistoryFilter): Promise<RolePage<RoleHistoryEntry>>;
    listPermissions(subject: Id, options?: TenantOption & PageOptions): Promise<RolePage<string>>;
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
type Administrator = {
    readonly actor: Maybe<Id>;
    readonly tenant: Maybe<Id>;
    readonly global?: false | undefined;
} | {
    readonly actor: Maybe<Id>;
    readonly global: true;
    readonly tenant?: undefined;
};
interface CurrentRoles {
    authoritiesOf(subject: Id, options?: TenantOption): Grants | Promise<Grants>;
    expand(roleNames: Iterable<string>): Grants | Promise<Grants>;
}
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
interface AdminApi {
    readonly typeDefs: string;
    readonly resolvers: Record<string, Record<string, Resolver>>;
}
declare function adminApi<TContext = any>(given: AdminApiOptions<TContext>): AdminApi;
type RequestHeaders = Readonly<Record<string, string | undefined>> | undefined;
interface AdminConsoleOptions<TRequest = IncomingMessage> {
    readonly endpoint?: string;
    readonly signInUrl?: string;
    readonly headers?: (request: TRequest) => RequestHeaders | PromiseLike<RequestHeaders>;
}
declare function adminConsole<TRequest extends IncomingMessage = IncomingMessage>(options?: AdminConsoleOptions<TRequest>): (request: TRequest, response: ServerResponse) => void;
export { adminApi, adminConsole };
export type { AdminApi, AdminApiOptions, Administrator };
