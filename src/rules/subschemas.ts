import type { GraphQLSchema } from "graphql";

/** One part of a stitched schema, as @graphql-tools/stitch lists it. */
export interface Subschema {
  readonly schema: GraphQLSchema;
  /** With the names that the gateway uses. */
  readonly transformedSchema: GraphQLSchema;
  /** Runs operations in place of `schema`. */
  readonly executor?: unknown;
  /** By type name: how the gateway fetches this subschema's part of a merged type. */
  readonly merge?: Readonly<Record<string, EntryPoint & { readonly entryPoints?: readonly EntryPoint[] }>>;
}

interface EntryPoint {
  readonly fieldName?: string;
  readonly key?: unknown;
  readonly valuesFromResults?: unknown;
}

export function subschemasOf(schema: GraphQLSchema): Subschema[] {
  const info = schema.extensions.stitchingInfo as { subschemaMap?: Map<unknown, Subschema> } | undefined;
  return [...new Set(info?.subschemaMap?.values())];
}
