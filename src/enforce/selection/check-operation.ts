import { OperationTypeNode, responsePathAsArray } from "graphql";
import type { GraphQLError } from "graphql";
import type { Guard } from "../guard.js";
import { Operation, operationsBeforeExecution } from "../operation.js";
import { reportDenial } from "../denial/report-denial.js";
import type { RequestState } from "../request-state.js";
import { selectedDenials } from "./selected-denials.js";
import type { Selection } from "./selected-fields.js";

/**
 * The denial of the first selected field that the caller cannot have, whatever the data.
 *
 * A field of an interface may pass on some types and not on others. A query then runs, or `node { id }` would need the
 * permissions of every type there is. A mutation does not, since its write could succeed only to report a denial.
 */
export async function checkOperation(selection: Selection, state: RequestState): Promise<GraphQLError | undefined> {
  const isWrite = selection.operation.operation === OperationTypeNode.MUTATION;
  const operations = operationsBeforeExecution(state);
  const operationOf = ({ settings }: Guard): Operation => operations(settings.readAuthorities);
  for (const [node, { guard, reason, path, passingTypes }] of await selectedDenials(selection, operationOf)) {
    if (!isWrite && passingTypes.length > 0) continue;
    const site = { guard, operation: operationOf(guard), context: state.context };
    return reportDenial(site, reason, responsePathAsArray(path), [node]);
  }
  return undefined;
}
