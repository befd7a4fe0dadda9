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
type ConditionNode = {
    readonly and: readonly ConditionNode[];
} | {
    readonly or: readonly ConditionNode[];
} | {
    readonly key: string;
    readonly in: readonly (string | number | bigint | boolean)[];
} | {
    readonly key: string;
    readonly isNull: true;
};
type AllowedCondition = {
    readonly kind: "all";
} | {
    readonly kind: "none";
} | {
    readonly kind: "some";
    readonly condition: ConditionNode;
};
declare function allowedCondition(typeName: string, context: unknown, info: InfoOrSchema): Promise<AllowedCondition>;
type Value = string | number | bigint | boolean;
type RowCondition<TRow = Record<string, Value>> = ConditionOf<TRow>;
declare function rowPolicy<TContext = any>(condition: ConditionFunction<TContext, RowCondition>): ObjectPolicy<TContext>;
export { allowedCondition, rowPolicy };
export type { AllowedCondition, ConditionNode, RowCondition, RowPolicyInput };
