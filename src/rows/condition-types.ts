/* eslint-disable @typescript-eslint/no-explicit-any -- as in graphql, a context is untyped until it is named */
import type { GraphQLResolveInfo, GraphQLSchema } from "graphql";
import type { PolicyInput } from "../decide/policy.js";

/** A resolver's `info`, or the protected schema where there is none. */
export type InfoOrSchema = GraphQLResolveInfo | GraphQLSchema;

type Comparable<TValue> = Extract<TValue, string | number | bigint | boolean> | null | undefined;

type ColumnCondition<TValue> =
  | Comparable<TValue>
  | { readonly in: readonly Comparable<TValue>[] | ReadonlySet<Comparable<TValue>> | null | undefined }
  | { readonly isNull: true };

/** `true`, `false`, an object whose columns must all match, or an array of conditions of which one must. */
export type ConditionOf<TRow> =
  boolean | { readonly [Key in keyof TRow]?: ColumnCondition<TRow[Key]> } | readonly ConditionOf<TRow>[];

/** What a row policy is told of the caller. */
export type RowPolicyInput<TContext = any> = Pick<PolicyInput<TContext>, "context" | "can">;

/** The function that `rowPolicy` takes. */
export type ConditionFunction<TContext, TCondition> = (
  input: RowPolicyInput<TContext>,
) => TCondition | PromiseLike<TCondition>;

/** The part of a row policy that the guard asks. */
export interface ObjectPolicy<TContext = any> {
  readonly object: (input: RowPolicyInput<TContext> & { readonly object: any }) => boolean | PromiseLike<boolean>;
}

type KeysOf<T> = T extends boolean | readonly unknown[] ? never : keyof T;
type ItemOf<T> = T extends readonly (infer Item)[] ? Item : T;
type UnknownKeys<TRow, T> = Exclude<KeysOf<ItemOf<ItemOf<T>>>, keyof TRow>;

/** TypeScript does not look for misspelt keys in what a function returns, so this does. */
export type KnownColumns<TRow, TCondition> = 0 extends 1 & TCondition
  ? unknown
  : [UnknownKeys<TRow, TCondition>] extends [never]
    ? unknown
    : { readonly unknownColumn: UnknownKeys<TRow, TCondition> };
