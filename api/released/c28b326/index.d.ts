import { GraphQLSchema, GraphQLResolveInfo, GraphQLFieldResolver, GraphQLTypeResolver } from "graphql";
// As in ../81179e4/index.d.ts: interface PermissionNames
// As in ../81179e4/index.d.ts: type PermissionName
// As in ../81179e4/index.d.ts: interface RuleObject<TName extends string = PermissionName>
type Rule<TName extends string = PermissionName> = TName | RuleObject<TName>;
// As in ../81179e4/index.d.ts: interface ConfigProblem
// As in ../81179e4/index.d.ts: declare class PermissionConfigError extends Error
type AnyFunction = (...args: never[]) => unknown;
// As in ../81179e4/index.d.ts: type ResolverPair
declare function withPermission<TResolver extends AnyFunction | ResolverPair | undefined>(rule: Rule, resolver: TResolver & {}): TResolver;
type Member = AnyFunction | ResolverPair;
// As in ../81179e4/index.d.ts: type ResolverMap<T>
declare function resolversOf<T extends object>(instance: T): ResolverMap<T>;
// As in ../81179e4/index.d.ts: interface CollectedPermission
declare function collectPermissions(schema: GraphQLSchema): CollectedPermission[];
type AnyClass = abstract new (...args: never[]) => object;
// As in ../81179e4/index.d.ts: interface PermissionDecorator
declare function Permission(rule: Rule): PermissionDecorator;
type PatternValue = Rule<string> | readonly Rule<string>[];
// As in ../81179e4/index.d.ts: type PatternRules = Readonly<Record<string, PatternValue | ((field
declare const permissionTypeDefs: string;
type MaybePromise<T> = T | PromiseLike<T>;
interface Denial<TContext = any> {
    readonly coordinate: string;
    readonly code: "UNAUTHENTICATED" | "FORBIDDEN" | "INTERNAL_SERVER_ERROR";
    readonly permissions: readonly string[];
    readonly policy?: string;
    readonly path: readonly (string | number)[];
    readonly context: TContext;
    readonly cause?: unknown;
}
// As in ../81179e4/index.d.ts: type Authorities = Iterable<string> | string
interface PolicyInput<TContext = any, TParent = any, TArgs = any> {
    readonly parent: TParent;
    readonly args: TArgs;
    readonly context: TContext;
    readonly info: GraphQLResolveInfo;
    readonly value?: any;
    readonly can: (name: PermissionName) => boolean;
}
type Answer = boolean | PromiseLike<boolean>;
type CallerInput<TContext> = Pick<PolicyInput<TContext>, "context" | "can">;
type Policy<TContext = any> = ((input: PolicyInput<TContext>) => Answer) | {
    readonly after: (input: PolicyInput<TContext> & {
        readonly result: any;
    }) => Answer;
} | {
    readonly filter: (input: PolicyInput<TContext> & {
        readonly item: any;
    }) => Answer;
} | {
    readonly caller: (input: CallerInput<TContext>) => Answer;
} | {
    readonly object: (input: CallerInput<TContext> & {
        readonly object: any;
    }) => Answer;
};
type LiveRuleSnapshot = readonly {
    readonly pattern: string;
    readonly value: unknown;
}[];
declare const CURRENT_LIVE_RULES: unique symbol;
interface LiveRuleSource {
    [CURRENT_LIVE_RULES](): MaybePromise<LiveRuleSnapshot>;
}
interface RunTimeOptions<TContext = any> {
    readonly authorities?: (context: TContext) => Authorities | PromiseLike<Authorities>;
    readonly onDenied?: (denial: Denial<TContext>) => unknown;
    readonly denialError?: (denial: Denial<TContext>) => Error;
    readonly reportDenials?: "each" | "once";
    readonly fieldResolver?: GraphQLFieldResolver<any, TContext>;
    readonly subscribeFieldResolver?: GraphQLFieldResolver<any, TContext>;
    readonly typeResolver?: GraphQLTypeResolver<any, TContext>;
}
interface ProtectOptions<TContext = any> extends RunTimeOptions<TContext> {
    readonly policies?: Readonly<Record<string, Policy<TContext>>>;
    readonly rules?: PatternRules;
    readonly fallbackRules?: PatternRules;
    readonly permissions?: Readonly<Record<string, string>>;
    readonly liveRules?: {
        readonly store: LiveRuleSource;
        readonly on: readonly string[];
    };
}
declare function protectSchema<TContext = any>(schema: GraphQLSchema, options?: ProtectOptions<TContext>): GraphQLSchema;
type Args = Record<string, unknown>;
interface AllowsOptions {
    readonly parent?: unknown;
    readonly args?: Readonly<Args> | undefined;
}
interface Access {
    readonly can: (name: PermissionName) => boolean;
    readonly permissions: () => PermissionName[];
    readonly allows: (coordinate: string, options?: AllowsOptions) => Promise<boolean>;
    readonly require: (name: PermissionName) => void;
}
declare function accessOf(context: unknown, info: GraphQLResolveInfo): Promise<Access>;
declare function visibleSchema(schema: GraphQLSchema, authorities: Authorities | PromiseLike<Authorities>): Promise<GraphQLSchema>;
// As in ../81179e4/index.d.ts: interface CatalogEntry
// As in ../81179e4/index.d.ts: interface StoredPermission extends CatalogEntry
// As in ../81179e4/index.d.ts: interface CatalogTransaction
// As in ../81179e4/index.d.ts: interface Catalog
declare function memoryCatalog(): Catalog;
// As in ../81179e4/index.d.ts: interface SyncOptions
// As in ../81179e4/index.d.ts: interface SyncResult
declare function syncPermissions(schema: GraphQLSchema, catalog: Catalog, options?: SyncOptions): Promise<SyncResult>;
// As in ../81179e4/index.d.ts: interface ClaimsOptions
declare function authoritiesFromClaims(claims: object, options: ClaimsOptions): string[];
declare function authoritiesFromClaims(claims: object | null | undefined, options: ClaimsOptions): string[] | undefined;
// As in ../81179e4/index.d.ts: interface Grants extends Iterable<string>
declare function wildcards(list: Iterable<string>): Grants;
declare function wildcards(list: Iterable<string> | null | undefined): Grants | undefined;
// As in ../81179e4/index.d.ts: interface RoleDefinition
// As in ../81179e4/index.d.ts: interface DefinedRoles
declare function defineRoles(definitions: Readonly<Record<string, RoleDefinition>>): DefinedRoles;
type RoleErrorCode = "INVALID_INPUT" | "INVALID_NAME" | "ROLE_CYCLE" | "UNKNOWN_PERMISSION" | "UNKNOWN_ROLE";
// As in ../81179e4/index.d.ts: declare class RoleError extends Error
export { Permission, PermissionConfigError, RoleError, accessOf, authoritiesFromClaims, collectPermissions, defineRoles, memoryCatalog, permissionTypeDefs, protectSchema, resolversOf, syncPermissions, visibleSchema, wildcards, withPermission };
export type { Access, Authorities, Catalog, CatalogEntry, CatalogTransaction, CollectedPermission, DefinedRoles, Denial, Grants, PatternRules, PermissionName, PermissionNames, Policy, PolicyInput, ProtectOptions, RoleDefinition, Rule, StoredPermission, SyncResult };
