import { GraphQLSchema, GraphQLResolveInfo, GraphQLFieldResolver, GraphQLTypeResolver } from "graphql";
interface ConfigProblem {
    readonly coordinate: string;
    readonly message: string;
    readonly position?: {
        readonly source: string;
        readonly line: number;
        readonly column: number;
    };
}
declare class PermissionConfigError extends Error {
    readonly name = "PermissionConfigError";
    readonly problems: readonly ConfigProblem[];
    constructor(problems: readonly ConfigProblem[]);
}
interface PermissionNames {
}
type PermissionName = [
    keyof PermissionNames
] extends [
    never
] ? string : Extract<keyof PermissionNames, string>;
interface RuleObject<TName extends string = PermissionName> {
    readonly name?: TName;
    readonly anyOf?: readonly TName[];
    readonly authenticated?: boolean;
    readonly policy?: string;
    readonly orPolicy?: string;
    readonly override?: boolean;
    readonly description?: string;
}
type Rule<TName extends string = PermissionName> = TName | RuleObject<TName>;
type AnyFunction = (...args: never[]) => unknown;
type ResolverPair = {
    readonly subscribe: AnyFunction;
} | {
    readonly resolve: AnyFunction;
};
declare function withPermission<TResolver extends AnyFunction | ResolverPair | undefined>(rule: Rule, resolver: TResolver & {}): TResolver;
type Member = AnyFunction | ResolverPair;
type ResolverMap<T> = {
    [K in keyof T as T[K] extends Member ? K : never]: T[K];
};
declare function resolversOf<T extends object>(instance: T): ResolverMap<T>;
type PatternValue = Rule<string> | readonly Rule<string>[];
type PatternRules = Readonly<Record<string, PatternValue | ((field: {
    typeName: string;
    fieldName: string;
}) => PatternValue)>>;
interface CollectedPermission {
    name: string;
    description: string | null;
    coordinates: string[];
}
declare function collectPermissions(schema: GraphQLSchema): CollectedPermission[];
type AnyClass = abstract new (...args: never[]) => object;
interface PermissionDecorator {
    <TClass extends AnyClass>(target: TClass, context?: ClassDecoratorContext): TClass;
    <TMethod extends AnyFunction>(method: TMethod, context: {
        readonly kind: "method";
    }): TMethod;
    <TMethod extends AnyFunction>(prototype: object, key: string | symbol, descriptor: TypedPropertyDescriptor<TMethod>): TypedPropertyDescriptor<TMethod>;
}
declare function Permission(rule: Rule): PermissionDecorator;
declare const permissionTypeDefs: string;
type MaybePromise<T> = T | PromiseLike<T>;
interface Denial<TContext = any> {
    readonly coordinate: string;
    readonly code: "UNAUTHENTICATED" | "FORBIDDEN" | "INTERNAL_SERVER_ERROR";
    readonly permissions: readonly string[];
    readonly policy?: string;
    readonly rule?: {
        readonly coordinate: string;
        readonly source: "directive" | "extension" | "decorator" | "rules" | "fallbackRules" | "liveRules";
        readonly pattern?: string;
    };
    readonly path: readonly (string | number)[];
    readonly context: TContext;
    readonly cause?: unknown;
}
type Authorities = Iterable<string> | string | {
    has(name: string): boolean;
} | null | undefined;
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
interface Needs<TObject> {
    readonly needs?: readonly Extract<keyof (TObject extends readonly (infer TItem)[] ? TItem : TObject), string>[];
}
type Policy<TContext = any, TObject = any> = ((input: PolicyInput<TContext, TObject>) => Answer) | {
    readonly caller: (input: CallerInput<TContext>) => Answer;
} | (Needs<TObject> & ({
    readonly before: (input: PolicyInput<TContext, TObject>) => Answer;
} | {
    readonly after: (input: PolicyInput<TContext> & {
        readonly result: TObject;
    }) => Answer;
} | {
    readonly filter: (input: PolicyInput<TContext> & {
        readonly item: TObject;
    }) => Answer;
} | {
    readonly object: (input: CallerInput<TContext> & {
        readonly object: TObject;
    }) => Answer;
}));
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
    readonly onAllowed?: (allowed: {
        readonly coordinate: string;
        readonly permissions: readonly string[];
        readonly context: TContext;
    }) => unknown;
    readonly denialError?: (denial: Denial<TContext>) => Error;
    readonly reportDenials?: "each" | "once";
    readonly maxDenialErrors?: number;
    readonly fieldResolver?: GraphQLFieldResolver<any, TContext>;
    readonly subscribeFieldResolver?: GraphQLFieldResolver<any, TContext>;
    readonly typeResolver?: GraphQLTypeResolver<any, TContext>;
}
type Args = Record<string, unknown>;
type StandIn<TContext = any> = null | ((input: {
    readonly parent: any;
    readonly args: any;
    readonly context: TContext;
    readonly info: GraphQLResolveInfo;
    readonly denial: Denial<TContext>;
}) => unknown);
interface ProtectOptions<TContext = any> extends RunTimeOptions<TContext> {
    readonly policies?: Readonly<Record<string, Policy<TContext>>>;
    readonly rules?: PatternRules;
    readonly fallbackRules?: PatternRules;
    readonly permissions?: Readonly<Record<string, string>>;
    readonly liveRules?: {
        readonly store: LiveRuleSource;
        readonly on: readonly string[];
    };
    readonly whenDenied?: Readonly<Record<string, StandIn<TContext>>>;
    readonly shadow?: {
        readonly rules?: PatternRules;
        readonly fallbackRules?: PatternRules;
        readonly onDenied: (denial: Denial<TContext>) => unknown;
    };
}
declare function protectSchema<TContext = any>(schema: GraphQLSchema, options?: ProtectOptions<TContext>): GraphQLSchema;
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
declare function accessOf(context: unknown, info: GraphQLResolveInfo | GraphQLSchema): Promise<Access>;
declare function visibleSchema(schema: GraphQLSchema, authorities: Authorities | PromiseLike<Authorities>): Promise<GraphQLSchema>;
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
declare function memoryCatalog(): Catalog;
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
declare function syncPermissions(schema: GraphQLSchema, catalog: Catalog, options?: SyncOptions): Promise<SyncResult>;
interface ClaimsOptions {
    readonly paths: readonly (readonly string[])[];
}
declare function authoritiesFromClaims(claims: object, options: ClaimsOptions): string[];
declare function authoritiesFromClaims(claims: object | null | undefined, options: ClaimsOptions): string[] | undefined;
interface Grants extends Iterable<string> {
    has(name: string): boolean;
    covers(grant: string): boolean;
}
declare function wildcards(list: Iterable<string>): Grants;
declare function wildcards(list: Iterable<string> | null | undefined): Grants | undefined;
interface RoleDefinition {
    readonly description?: string | undefined;
    readonly grants?: readonly string[] | undefined;
    readonly includes?: readonly string[] | undefined;
}
interface DefinedRoles {
    expand(roleNames: Iterable<string>): Grants;
    expand(roleNames: Iterable<string> | null | undefined): Grants | undefined;
}
declare function defineRoles(definitions: Readonly<Record<string, RoleDefinition>>): DefinedRoles;
type RoleErrorCode = "INVALID_INPUT" | "INVALID_NAME" | "ROLE_CYCLE" | "UNKNOWN_PERMISSION" | "UNKNOWN_ROLE";
declare class RoleError extends Error {
    readonly name = "RoleError";
    readonly code: RoleErrorCode;
    constructor(code: RoleErrorCode, message: string);
}
export { Permission, PermissionConfigError, RoleError, accessOf, authoritiesFromClaims, collectPermissions, defineRoles, memoryCatalog, permissionTypeDefs, protectSchema, resolversOf, syncPermissions, visibleSchema, wildcards, withPermission };
export type { Access, Authorities, Catalog, CatalogEntry, CatalogTransaction, CollectedPermission, DefinedRoles, Denial, Grants, PatternRules, PermissionName, PermissionNames, Policy, PolicyInput, ProtectOptions, RoleDefinition, Rule, StoredPermission, SyncResult };
