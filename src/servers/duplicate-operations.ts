import { GraphQLError, Kind, type DocumentNode } from "graphql";

/**
 * For a document that may not have been validated. Of two operations with one name, servers and plugins look at the
 * first, and graphql runs the last.
 */
export function duplicateOperationError({ definitions }: DocumentNode): GraphQLError | undefined {
  const names = new Set<string>();
  for (const each of definitions) {
    if (each.kind !== Kind.OPERATION_DEFINITION || !each.name) continue;
    const name = each.name.value;
    if (names.has(name))
      return new GraphQLError(`There can be only one operation named "${name}".`, { nodes: each.name });
    names.add(name);
  }
  return undefined;
}
