import { Kind, type DocumentNode, type GraphQLError, type OperationDefinitionNode } from "graphql";
import { perDocument } from "../per-document.js";

/** A call of `app.graphql` that has not been answered yet. */
export interface Run {
  readonly context: unknown;
  /** Fails the call at once, whatever is still running. */
  readonly stop: ((error: GraphQLError) => void) | undefined;
}

/** The runs of one operation. A context cannot tell of them, since it shows only the latest call that was given it. */
export const runsOf = perDocument<
  { readonly unanswered: Set<Run>; hadTooManyRepeats: boolean },
  OperationDefinitionNode
>(() => ({ unanswered: new Set(), hadTooManyRepeats: false }));

/**
 * Whether Mercurius may run this operation with `jit`. It keeps one compiled operation for a document, and runs that
 * whichever is asked for. So with several, what ran might not be what was checked.
 */
export function mayCompile({ definitions }: DocumentNode, operation: OperationDefinitionNode | undefined): boolean {
  if (operation === undefined || runsOf(operation).hadTooManyRepeats) return false;
  return definitions.every((each) => each === operation || each.kind !== Kind.OPERATION_DEFINITION);
}
