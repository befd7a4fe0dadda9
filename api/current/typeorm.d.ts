import { GraphQLResolveInfo, GraphQLSchema } from "graphql";
import { FindOptionsWhere, ObjectLiteral, Repository } from "typeorm";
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
interface RowsOptions<TEntity> {
    readonly and?: FindOptionsWhere<TEntity> | readonly FindOptionsWhere<TEntity>[] | undefined;
}
declare function allowedRows<TEntity = any>(typeName: string, context: unknown, info: InfoOrSchema, options?: RowsOptions<NoInfer<TEntity>>): Promise<FindOptionsWhere<TEntity>[]>;
type RowCondition<TEntity> = ConditionOf<TEntity>;
interface RowPolicy<TEntity = any, TContext = any> extends ObjectPolicy<TContext> {
    readonly where: (context: TContext, info: InfoOrSchema, options?: RowsOptions<TEntity>) => Promise<FindOptionsWhere<TEntity>[]>;
}
declare function rowPolicy<TEntity extends ObjectLiteral, TContext = any, const TCondition extends RowCondition<TEntity> = RowCondition<TEntity>>(repository: Repository<TEntity> & KnownColumns<TEntity, TCondition>, condition: ConditionFunction<TContext, TCondition>): RowPolicy<TEntity, TContext>;
export { allowedRows, rowPolicy };
export type { RowCondition, RowPolicy, RowPolicyInput };
