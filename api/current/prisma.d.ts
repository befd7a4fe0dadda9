import { GraphQLResolveInfo, GraphQLSchema } from "graphql";
// As in index.d.ts: interface PermissionNames
// As in index.d.ts: type PermissionName
// As in index.d.ts: interface PolicyInput<TContext = any, TParent = any, TArgs = any>
type InfoOrSchema = GraphQLResolveInfo | GraphQLSchema;
type Comparable<TValue> = Extract<TValue, string | number | bigint | boolean> | null | undefined;
// As in drizzle.d.ts: type ColumnCondition<TValue> = Comparable<TValue>
// As in drizzle.d.ts: type ConditionOf<TRow> = boolean
type RowPolicyInput<TContext = any> = Pick<PolicyInput<TContext>, "context" | "can">;
type ConditionFunction<TContext, TCondition> = (input: RowPolicyInput<TContext>) => TCondition | PromiseLike<TCondition>;
// As in drizzle.d.ts: interface ObjectPolicy<TContext = any>
type KeysOf<T> = T extends boolean | readonly unknown[] ? never : keyof T;
type ItemOf<T> = T extends readonly (infer Item)[] ? Item : T;
type UnknownKeys<TRow, T> = Exclude<KeysOf<ItemOf<ItemOf<T>>>, keyof TRow>;
// As in drizzle.d.ts: type KnownColumns<TRow, TCondition> = 0 extends 1 & TCondition ? unknown
interface RowsOptions<TWhere> {
    readonly and?: TWhere | undefined;
}
declare function allowedRows<TWhere extends object = object>(typeName: string, context: unknown, info: InfoOrSchema, options?: RowsOptions<TWhere>): Promise<TWhere>;
interface Model {
    readonly [key: symbol]: {
        types: {
            payload: {
                scalars: object;
            };
            operations: {
                findMany: {
                    args: {
                        where?: object;
                    };
                };
            };
        };
    };
}
type RowOf<TModel extends Model> = TModel[symbol]["types"]["payload"]["scalars"];
type WhereOf<TModel extends Model> = NonNullable<TModel[symbol]["types"]["operations"]["findMany"]["args"]["where"]>;
type RowCondition<TModel extends Model> = ConditionOf<RowOf<TModel>>;
interface RowPolicy<TModel extends Model = Model, TContext = any> extends ObjectPolicy<TContext> {
    readonly where: <TWhere extends WhereOf<TModel> = WhereOf<TModel>>(context: TContext, info: InfoOrSchema, options?: RowsOptions<TWhere>) => Promise<TWhere>;
}
declare function rowPolicy<TModel extends Model, TContext = any, const TCondition extends RowCondition<TModel> = RowCondition<TModel>>(model: TModel & KnownColumns<RowOf<TModel>, TCondition>, condition: ConditionFunction<TContext, TCondition>): RowPolicy<TModel, TContext>;
export { allowedRows, rowPolicy };
export type { RowCondition, RowPolicy, RowPolicyInput };
