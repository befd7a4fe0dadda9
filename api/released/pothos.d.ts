import { SchemaTypes, BasePlugin, PothosTypeConfig, PothosOutputFieldConfig, PothosInputFieldConfig, PothosEnumValueConfig, RootName, InterfaceParam, TypeParam, FieldNullability, InputFieldMap, InputType, FieldRequiredness } from "@pothos/core";
import { GraphQLResolveInfo, GraphQLFieldResolver, GraphQLTypeResolver, GraphQLSchema } from "graphql";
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
declare const PLUGIN_NAME = "permissions";
declare class PermissionsPlugin<Types extends SchemaTypes> extends BasePlugin<Types> {
    onTypeConfig(config: PothosTypeConfig): PothosTypeConfig;
    onOutputFieldConfig(config: PothosOutputFieldConfig<Types>): PothosOutputFieldConfig<Types>;
    onInputFieldConfig(config: PothosInputFieldConfig<Types>): PothosInputFieldConfig<Types>;
    onEnumValueConfig(config: PothosEnumValueConfig<Types>): PothosEnumValueConfig<Types>;
    afterBuild(schema: GraphQLSchema): GraphQLSchema;
}
interface PermissionOption {
    permission?: Rule | readonly Rule[];
}
interface PermissionOptions extends PermissionOption {
    public?: boolean;
}
declare global {
    namespace PothosSchemaTypes {
        interface Plugins<Types extends SchemaTypes> {
            permissions: PermissionsPlugin<Types>;
        }
        interface SchemaBuilderOptions<Types extends SchemaTypes> {
            permissions?: ProtectOptions<Types["Context"]>;
        }
        interface RootTypeOptions<Types extends SchemaTypes, Type extends RootName> extends PermissionOptions {
        }
        interface ObjectTypeOptions<Types extends SchemaTypes, Shape> extends PermissionOptions {
        }
        interface InterfaceTypeOptions<Types extends SchemaTypes, Shape, Interfaces extends InterfaceParam<Types>[], ResolveType> extends PermissionOption {
        }
        interface FieldOptions<Types extends SchemaTypes, ParentShape, Type extends TypeParam<Types>, Nullable extends FieldNullability<Type>, Args extends InputFieldMap, ResolveShape, ResolveReturnShape> extends PermissionOptions {
        }
        interface InputFieldOptions<Types extends SchemaTypes, Type extends InputType<Types> | [
            InputType<Types>
        ], Req extends FieldRequiredness<Type>> extends PermissionOption {
        }
        interface EnumValueConfig<Types extends SchemaTypes> extends PermissionOption {
        }
    }
}
export { PLUGIN_NAME as default };
