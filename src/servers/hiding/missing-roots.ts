import { Kind } from "graphql";
import type { DefinitionNode, DocumentNode, GraphQLSchema, OperationDefinitionNode, OperationTypeNode } from "graphql";

/** The kinds of the document's operations for which the view has no root type. */
export function missingRoots(view: GraphQLSchema, { definitions }: DocumentNode): OperationTypeNode[] {
  const missing: OperationTypeNode[] = [];
  for (const each of definitions) {
    const isMissing = each.kind === Kind.OPERATION_DEFINITION && !view.getRootType(each.operation);
    if (isMissing && !missing.includes(each.operation)) missing.push(each.operation);
  }
  return missing;
}

/**
 * graphql 16 validates nothing in a mutation if the view has no mutations, and only refuses to execute it. Given a
 * String object for the kind of operation, it finds no root type in the whole schema either, and says the same.
 */
export function withoutRoots(document: DocumentNode, kinds: readonly OperationTypeNode[]): DocumentNode {
  if (kinds.length === 0) return document;
  const lacksRoot = (each: DefinitionNode): each is OperationDefinitionNode =>
    each.kind === Kind.OPERATION_DEFINITION && kinds.includes(each.operation);
  const definitions = document.definitions.map((each) =>
    lacksRoot(each) ? { ...each, operation: Object(each.operation) as OperationTypeNode } : each,
  );
  return { ...document, definitions };
}
