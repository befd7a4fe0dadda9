// Mercurius does not validate a subscription: graphql skips the names that it does not know. Its hook is not told the
// variables, and cannot return another document. So the document, which is parsed anew each time, is changed in place.

import { getNamedType, GraphQLError, isInputObjectType, Kind, OperationTypeNode, print, TypeInfo } from "graphql";
import { KnownTypeNamesRule, validate, ValuesOfCorrectTypeRule, VariablesInAllowedPositionRule } from "graphql";
import { OverlappingFieldsCanBeMergedRule, UniqueVariableNamesRule, visit, visitWithTypeInfo } from "graphql";
import type { DocumentNode, GraphQLSchema, OperationDefinitionNode } from "graphql";
import { hiddenSchemaOf } from "../hiding/hidden-schema.js";
import { ServerRequest } from "../server-request.js";
import { onVariables, overwrite } from "./hide-in-variables.js";

// What is left could reach something hidden only by breaking one of these.
const VALUE_RULES = [KnownTypeNamesRule, ValuesOfCorrectTypeRule, VariablesInAllowedPositionRule];
const ALL_RULES = [...VALUE_RULES, OverlappingFieldsCanBeMergedRule, UniqueVariableNamesRule];

/** Makes a subscription run as it would if the caller's view were the schema. */
export async function hideInSubscription(
  schema: GraphQLSchema,
  document: DocumentNode,
  context: object,
): Promise<void> {
  const hidden = hiddenSchemaOf(schema);
  const view = await hidden.viewFor(asResolversGetIt(context as SocketContext));
  // The guards get a spread copy of this context, and find the view there.
  const request = Object.assign(new ServerRequest(), { view });
  request.attachTo(context);

  const known = withoutUnknownNames(view, document);
  const [error] = validate(view, known, view === schema ? VALUE_RULES : ALL_RULES);
  if (error !== undefined) throw error;

  // Copies, which can be changed again once graphql has picked out the operation and its fragments.
  const definitions = hidden.toExecute(view, known, undefined, request, {}).definitions.map((each) => ({ ...each }));
  Object.assign(document, { definitions });
  if (view === schema) return;
  for (const [index, operation] of definitions.entries()) {
    if (operation.kind !== Kind.OPERATION_DEFINITION) continue;
    const sent = known.definitions[index] as OperationDefinitionNode;
    onVariables(schema, operation, (variables) => {
      const [error] = hidden.variableErrors(view, sent, variables);
      if (error !== undefined) throw error;
      const toExecute = hidden.toExecute(view, known, sent, request, variables);
      for (const [at, each] of toExecute.definitions.entries()) Object.assign(definitions[at] as object, each);
      for (const [name, value] of Object.entries(hidden.variablesToExecute(view, sent, variables))) {
        overwrite(variables[name], value);
      }
    });
  }
}

type Headers = Readonly<Record<string, unknown>>;

interface SocketContext {
  readonly request: { readonly headers: Record<string, unknown> };
  readonly _connectionInit?: (Headers & { readonly headers?: Headers | null }) | null;
}

// Only after this hook does Mercurius add `reply`, and the headers that the client sent in its first message.
function asResolversGetIt(context: SocketContext): object {
  const { request, _connectionInit: payload } = context;
  for (const [name, value] of Object.entries(payload?.headers ?? payload ?? {})) request.headers[name] ??= value;
  return { ...context, reply: { request } };
}

function withoutUnknownNames(view: GraphQLSchema, document: DocumentNode): DocumentNode {
  const types = new TypeInfo(view);
  const unless = (isKnown: unknown): null | undefined => (isKnown ? undefined : null);
  const visitor = visitWithTypeInfo(types, {
    OperationDefinition(nodes) {
      if (nodes.operation !== OperationTypeNode.SUBSCRIPTION || view.getSubscriptionType()) return;
      throw new GraphQLError("Schema is not configured to execute subscription operation.", { nodes });
    },
    VariableDefinition({ variable, type }) {
      if (types.getInputType()) return;
      const expected = `expected value of type "${print(type)}" which cannot be used as an input type`;
      throw new GraphQLError(`Variable "$${variable.name.value}" ${expected}.`, { nodes: type });
    },
    Field(nodes) {
      if (types.getFieldDef() || types.getParentType() !== view.getSubscriptionType())
        return unless(types.getFieldDef());
      throw new GraphQLError(`The subscription field "${nodes.name.value}" is not defined.`, { nodes });
    },
    Argument: () => unless(types.getArgument()),
    ObjectField: () => unless(types.getInputType() ?? !isInputObjectType(getNamedType(types.getParentInputType()))),
    InlineFragment: () => unless(types.getType()),
    FragmentDefinition: () => unless(types.getType()),
  });
  return visit(document, visitor);
}
