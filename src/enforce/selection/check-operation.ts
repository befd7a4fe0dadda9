import { OperationTypeNode, responsePathAsArray } from "graphql";
import type { GraphQLError } from "graphql";
import { wholeSchemaOf } from "../../util/whole-schema.js";
import type { Guard } from "../guard.js";
import { Operation, operationsBeforeExecution } from "../operation.js";
import { reportDenial } from "../denial/report-denial.js";
import { requestStateOf, type RequestState } from "../request-state.js";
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
  // A type that the caller cannot see refuses nothing. Its objects are still denied, one by one.
  const view = state.view ?? requestStateOf(state.context)?.view;
  const visible = view && wholeSchemaOf(view) === selection.schema ? { ...selection, schema: view } : selection;
  for (const [node, { guard, reason, path, passingTypes }] of await selectedDenials(visible, operationOf)) {
    if (!isWrite && passingTypes.length > 0) continue;
    const site = { guard, operation: operationOf(guard), context: state.context };
    return reportDenial(site, reason, responsePathAsArray(path), [node]);
  }
  return undefined;
}
