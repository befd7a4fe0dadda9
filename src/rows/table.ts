/** What a condition has to know of a column. */
export type Column =
  | { readonly type: "text" | "uuid" | "boolean" }
  | { readonly type: "integer"; readonly bits: number; readonly isReadAsNumber?: boolean }
  | { readonly type: "enum"; readonly values: readonly (string | number)[] }
  /** Its values cannot be compared, but it can be tested for null. */
  | { readonly type: "other" }
  /** It cannot even be tested for null. `holds` completes "The column holds". */
  | { readonly type: "opaque"; readonly holds: string };

export const JSON_COLUMN: Column = { type: "opaque", holds: "JSON" };

/** What a row policy is about, with no ORM. Each adapter adds what it needs to render a condition. */
export interface Table {
  /** The package's entry that made the policy. */
  readonly entry: "drizzle" | "prisma" | "typeorm" | "rows";
  readonly name: string;
  /** By the keys that rows have. Undefined if nothing is known of them: any key is then compared strictly. */
  readonly columns: ReadonlyMap<string, Column> | undefined;
}
