import { GraphQLSchema, GraphQLResolveInfo, GraphQLFieldResolver, GraphQLTypeResolver } from "graphql";
type AnyFunction = (...args: never[]) => unknown;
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
type PatternValue = Rule<string> | readonly Rule<string>[];
type PatternRules = Readonly<Record<string, PatternValue | ((field: {
    typeName: string;
    fieldName: string;
}) => PatternValue)>>;
declare const permissionTypeDefs: string;
type Authorities = Iterable<string> | string | {
    has(name: string): boolean;
} | null | undefined;
interface PolicyInput<TContext = any, TParent = any, TArgs = any> {
    readonly parent: TParent;
    readonly args: TArgs;
    readonly context: TContext;
    readonly info: GraphQLResolveInfo;
    readonly can: (name: PermissionName) => boolean;
}
type Answer = boolean | PromiseLike<boolean>;
type Policy<TContext = any> = ((input: PolicyInput<TContext>) => Answer) | {
    readonly after: (input: PolicyInput<TContext> & {
        readonly result: any;
    }) => Answer;
} | {
    readonly filter: (input: PolicyInput<TContext> & {
        readonly item: any;
    }) => Answer;
};
interface Denial<TContext = any> {
    readonly coordinate: string;
    readonly code: "UNAUTHENTICATED" | "FORBIDDEN" | "INTERNAL_SERVER_ERROR";
    readonly permissions: readonly string[];
    readonly path: readonly (string | number)[];
    readonly context: TContext;
    readonly cause?: unknown;
}
interface ProtectOptions<TContext = any> {
    readonly authorities?: (context: TContext) => Authorities | PromiseLike<Authorities>;
    readonly policies?: Readonly<Record<string, Policy<TContext>>>;
    readonly rules?: PatternRules;
    readonly fallbackRules?: PatternRules;
    readonly onDenied?: (denial: Denial<TContext>) => unknown;
    readonly denialError?: (denial: Denial<TContext>) => Error;
    readonly reportDenials?: "each" | "once";
    readonly fieldResolver?: GraphQLFieldResolver<any, TContext>;
    readonly subscribeFieldResolver?: GraphQLFieldResolver<any, TContext>;
    readonly typeResolver?: GraphQLTypeResolver<any, TContext>;
}
declare function protectSchema<TContext = any>(schema: GraphQLSchema, options?: ProtectOptions<TContext>): GraphQLSchema;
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
export { Permission, PermissionConfigError, RoleError, authoritiesFromClaims, collectPermissions, defineRoles, memoryCatalog, permissionTypeDefs, protectSchema, resolversOf, syncPermissions, wildcards, withPermission };
export type { Authorities, Catalog, CatalogEntry, CatalogTransaction, CollectedPermission, DefinedRoles, Denial, Grants, PatternRules, PermissionName, PermissionNames, Policy, PolicyInput, ProtectOptions, RoleDefinition, Rule, StoredPermission, SyncResult };
