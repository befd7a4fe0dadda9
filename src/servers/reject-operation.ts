import { getVariableValues, Kind, OperationTypeNode } from "graphql";
import type { DocumentNode, GraphQLError, GraphQLSchema, OperationDefinitionNode } from "graphql";
import { checkOperation } from "../enforce/selection/check-operation.js";
import { CallersOfContext } from "./callers-of-context.js";
import type { ServerOptions } from "./options.js";
import type { ServerRequest, Variables } from "./server-request.js";

// No plugin runs between this check and execution. This is as deep as `context.user.permissions` and `context.req.user`.
const CONTEXT_DEPTH = 2;

/** Whether `rejectOperations` asks for this operation to be checked. Without one, the server runs nothing. */
export function isChecked(
  { rejectOperations }: ServerOptions,
  operation: OperationDefinitionNode | null | undefined,
): operation is OperationDefinitionNode {
  if (rejectOperations === undefined || !operation) return false;
  return rejectOperations === "all" || operation.operation === OperationTypeNode.MUTATION;
}

/** The denial of an operation that selects a field its caller cannot have. Ask as late as the server allows. */
export async function findRejection(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  request: ServerRequest,
): Promise<GraphQLError | undefined> {
  const variableValues = coerceVariables(schema, operation, request.variables);
  // With bad variables, the server runs nothing and says why.
  if (variableValues === undefined) return undefined;

  const fragments = document.definitions.filter((each) => each.kind === Kind.FRAGMENT_DEFINITION);
  request.callers = new CallersOfContext(request, CONTEXT_DEPTH, request.callers);
  const denial = await checkOperation({ schema, fragments, operation, variableValues }, request);
  // Each event reads the authorities again, to notice a revocation.
  if (operation.operation === OperationTypeNode.SUBSCRIPTION) request.callers = undefined;
  return denial;
}

function coerceVariables(
  schema: GraphQLSchema,
  { variableDefinitions = [] }: OperationDefinitionNode,
  variables: Variables,
): Variables | undefined {
  // graphql 17 names the result `variableValues`, and its other functions expect that shape.
  const result: { coerced?: Variables; variableValues?: Variables; errors?: unknown } = getVariableValues(
    schema,
    variableDefinitions,
    variables,
    { maxErrors: 1 },
  );
  return result.variableValues ?? result.coerced;
}
