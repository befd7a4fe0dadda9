import { SchemaTypes, BasePlugin, PothosTypeConfig, PothosOutputFieldConfig, PothosInputFieldConfig, PothosEnumValueConfig, RootName, InterfaceParam, TypeParam, FieldNullability, InputFieldMap, InputType, FieldRequiredness } from "@pothos/core";
import { GraphQLResolveInfo, GraphQLFieldResolver, GraphQLTypeResolver } from "graphql";
// As in index.d.ts: interface PermissionNames
// As in index.d.ts: type PermissionName
// As in index.d.ts: interface RuleObject<TName extends string = PermissionName>
type Rule<TName extends string = PermissionName> = TName | RuleObject<TName>;
// As in index.d.ts: interface Denial<TContext = any>
type MaybePromise<T> = T | PromiseLike<T>;
// As in index.d.ts: interface PolicyInput<TContext = any, TParent = any, TArgs = any>
type Answer = boolean | PromiseLike<boolean>;
type CallerInput<TContext> = Pick<PolicyInput<TContext>, "context" | "can">;
// As in index.d.ts: interface Needs<TObject>
// As in index.d.ts: type Policy<TContext = any, TObject = any> = ((input: PolicyInput<TContext, TObject>) => Answer)
// As in index.d.ts: type Authorities = Iterable<string> | string
type PatternValue = Rule<string> | readonly Rule<string>[];
// As in index.d.ts: type PatternRules = Readonly<Record<string, PatternValue | ((field
// As in index.d.ts: type LiveRuleSnapshot = readonly
declare const CURRENT_LIVE_RULES: unique symbol;
// As in index.d.ts: interface LiveRuleSource
// As in index.d.ts: interface RunTimeOptions<TContext = any>
// As in index.d.ts: type StandIn<TContext = any> = null | ((input
// As in index.d.ts: interface ProtectOptions<TContext = any> extends RunTimeOptions<TContext>
declare const PLUGIN_NAME = "permissions";
declare class PermissionsPlugin<Types extends SchemaTypes> extends BasePlugin<Types> {
    beforeBuild(): void;
    onTypeConfig(config: PothosTypeConfig): PothosTypeConfig;
    onOutputFieldConfig(config: PothosOutputFieldConfig<Types>): PothosOutputFieldConfig<Types>;
    onInputFieldConfig(config: PothosInputFieldConfig<Types>): PothosInputFieldConfig<Types>;
    onEnumValueConfig(config: PothosEnumValueConfig<Types>): PothosEnumValueConfig<Types>;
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
