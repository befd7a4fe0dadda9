/* eslint-disable @typescript-eslint/no-explicit-any -- as in graphql, a context is untyped until it is named */
import type { InferSelectModel, SQL, Table } from "drizzle-orm";
import type { GraphQLResolveInfo } from "graphql";
import type { PolicyInput } from "../decide/policy.js";

type Comparable<TValue> = Extract<TValue, string | number | bigint | boolean> | null | undefined;

type ColumnCondition<TValue> =
  | Comparable<TValue>
  | { readonly in: readonly Comparable<TValue>[] | ReadonlySet<Comparable<TValue>> | null | undefined }
  | { readonly isNull: true };

/** `true`, `false`, an object whose columns must all match, or an array of conditions of which one must. */
export type RowCondition<TTable extends Table> =
  | boolean
  | { readonly [Key in keyof InferSelectModel<TTable>]?: ColumnCondition<InferSelectModel<TTable>[Key]> }
  | readonly RowCondition<TTable>[];

/** What a row policy is told of the caller. */
export type RowPolicyInput<TContext = any> = Pick<PolicyInput<TContext>, "context" | "can">;

export interface RowsOptions {
  /** If the query calls the table by another name: that name, or what Drizzle's `alias()` returned. */
  readonly table?: Table | string;
}

/** An `object` policy that can also be said in SQL. */
export interface RowPolicy<TContext = any> {
  readonly object: (input: RowPolicyInput<TContext> & { readonly object: any }) => boolean | PromiseLike<boolean>;
  /**
   * This policy's SQL for the caller, whatever other rules its type has. Rejects if `authorities` or the condition
   * fails, or if the schema is not protected.
   *
   * @example
   * await db.delete(notes).where(and(eq(notes.id, id), await myNotes.where(context, info)));
   */
  readonly where: (context: TContext, info: GraphQLResolveInfo, options?: RowsOptions) => Promise<SQL>;
}

type KeysOf<T> = T extends boolean | readonly unknown[] ? never : keyof T;
type ItemOf<T> = T extends readonly (infer Item)[] ? Item : T;
type UnknownKeys<TTable extends Table, T> = Exclude<KeysOf<ItemOf<ItemOf<T>>>, keyof InferSelectModel<TTable>>;

/** TypeScript does not look for misspelt keys in what a function returns, so this does. */
export type KnownColumns<TTable extends Table, TCondition> = 0 extends 1 & TCondition
  ? unknown
  : [UnknownKeys<TTable, TCondition>] extends [never]
    ? unknown
    : { readonly unknownColumn: UnknownKeys<TTable, TCondition> };
