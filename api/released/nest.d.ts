import { GraphQLDriver } from "@nestjs/graphql";
import { GraphQLResolveInfo, GraphQLFieldResolver, GraphQLTypeResolver } from "graphql";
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
type FrameworkDecorator = (target: object, member?: string | symbol, descriptorOrIndex?: PropertyDescriptor | number) => void;
declare function Permission(...rule: [
    rule: Rule
]): FrameworkDecorator;
declare function Public(...none: [
]): FrameworkDecorator;
type MaybePromise<T> = T | PromiseLike<T>;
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
interface Denial<TContext = any> {
    readonly coordinate: string;
    readonly code: "UNAUTHENTICATED" | "FORBIDDEN" | "INTERNAL_SERVER_ERROR";
    readonly permissions: readonly string[];
    readonly policy?: string;
    readonly path: readonly (string | number)[];
    readonly context: TContext;
    readonly cause?: unknown;
}
type Authorities = Iterable<string> | string | {
    has(name: string): boolean;
} | null | undefined;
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
type PatternValue = Rule<string> | readonly Rule<string>[];
type PatternRules = Readonly<Record<string, PatternValue | ((field: {
    typeName: string;
    fieldName: string;
}) => PatternValue)>>;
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
declare module "@nestjs/graphql" {
    interface GqlModuleOptions<TDriver extends GraphQLDriver = any> {
        permissions?: ProtectOptions & ServerOptions;
    }
}
declare function protectDriver<TDriver extends new (...args: never[]) => GraphQLDriver<never>>(driver: TDriver): TDriver;
export { Permission, Public, protectDriver };
