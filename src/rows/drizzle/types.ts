/* eslint-disable @typescript-eslint/no-explicit-any -- as in graphql, a context is untyped until it is named */
import type { InferSelectModel, SQL, SQLWrapper, Table } from "drizzle-orm";
import type { ConditionOf, InfoOrSchema, ObjectPolicy } from "../condition-types.js";

/** `true`, `false`, an object whose columns must all match, or an array of conditions of which one must. */
export type RowCondition<TTable extends Table> = ConditionOf<InferSelectModel<TTable>>;

export interface RowsOptions {
  /** A filter of your own, which the rows must meet too. */
  readonly and?: SQLWrapper | undefined;
  /** The table's name in the query, or what Drizzle's `alias()` returned. Drizzle then cannot change it. */
  readonly table?: Table | string;
}

/** An `object` policy that can also be said in SQL. */
export interface RowPolicy<TContext = any> extends ObjectPolicy<TContext> {
  /**
   * This policy's SQL for the caller, whatever other rules its type has. Rejects if `authorities` or the condition
   * fails, or if the schema is not protected.
   *
   * @example
   * await db.delete(notes).where(await myNotes.where(context, info, { and: eq(notes.id, id) }));
   */
  readonly where: (context: TContext, info: InfoOrSchema, options?: RowsOptions) => Promise<SQL>;
}
