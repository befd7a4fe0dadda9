import { getOperationAST, Kind, separateOperations } from "graphql";
import type { DocumentNode, OperationDefinitionNode } from "graphql";
import { once } from "../../util/maybe-promise.js";
import { perDocument } from "../per-document.js";
import type { Execute } from "./yoga-request.js";

const partsOf = perDocument(() => new Map<unknown, unknown>());

/**
 * Shows another plugin's executor only the operation that was checked. `useGraphQlJit` keeps one compiled operation for
 * a document, and runs that whichever is asked for.
 */
export function withOneOperation(execute: Execute): Execute {
  return (args) => {
    const operation = getOperationAST(args.document, args.operationName);
    // Nothing was checked if the name is unknown, but an executor may have its own idea of which operation is meant.
    const document = operation ? partFor(args.document, operation) : { ...args.document, definitions: [] };
    return execute(document === args.document ? args : { ...args, document });
  };
}

function partFor(document: DocumentNode, operation: OperationDefinitionNode): DocumentNode {
  const definitions = document.definitions.filter(
    (each) => each === operation || each.kind !== Kind.OPERATION_DEFINITION,
  );
  if (definitions.length === document.definitions.length) return document;
  // It also drops the fragments that only other operations use.
  const separate = (): DocumentNode => ({
    ...document,
    ...Object.values(separateOperations({ ...document, definitions }))[0],
  });
  return once(partsOf(document), operation, separate) as DocumentNode;
}
