// A view shows `sort: Sort! = SALARY` as `sort: Sort` where it hides that default, so its caller may send null. The whole
// schema, on which the operation runs, would refuse it. Such a null is taken out, and the default applies.

import { getNamedType, getNullableType, isInputObjectType, isListType, isNonNullType, isNullableType } from "graphql";
import { Kind, typeFromAST, TypeInfo, visit, visitWithTypeInfo } from "graphql";
import type { DocumentNode, GraphQLInputType, GraphQLNamedType, GraphQLSchema } from "graphql";
import type { OperationDefinitionNode, ValueNode } from "graphql";
import type { View } from "../../access/view/view.js";
import { defaultOf } from "../../util/default-of.js";
import type { Variables } from "../server-request.js";

/** For a document that is valid on the view: a copy without the nulls that only the view accepts, if it has any. */
export function withoutNullArguments(
  schema: GraphQLSchema,
  view: GraphQLSchema,
  document: DocumentNode,
  nullVariables: readonly string[] = [],
): DocumentNode {
  const [inWhole, inView] = [new TypeInfo(schema), new TypeInfo(view)];
  const isAcceptedNull = (value: ValueNode): boolean =>
    value.kind === Kind.VARIABLE
      ? nullVariables.includes(value.name.value) && isNullableType(inView.getInputType())
      : value.kind === Kind.NULL;
  const drop = ({ value }: { value: ValueNode }): null | undefined =>
    isNonNullType(inWhole.getInputType()) && isAcceptedNull(value) ? null : undefined;
  return visit(document, visitWithTypeInfo(inWhole, visitWithTypeInfo(inView, { Argument: drop, ObjectField: drop })));
}

export function hasNullLiteral(document: DocumentNode): boolean {
  let isFound = false;
  visit(document, { NullValue: () => void (isFound = true) });
  return isFound;
}

export function nullVariablesOf(operation: OperationDefinitionNode | undefined, variables: Variables): string[] {
  return (operation?.variableDefinitions ?? []).flatMap(({ variable: { name }, defaultValue }) => {
    const isNull = Object.hasOwn(variables, name.value)
      ? variables[name.value] === null
      : defaultValue?.kind === Kind.NULL;
    return isNull ? [name.value] : [];
  });
}

/** For variables that are valid on the view: a copy without the nulls that only the view accepts. */
export function withoutNullFields(view: View, operation: OperationDefinitionNode, variables: Variables): Variables {
  const kept = { ...variables };
  for (const { variable, type } of operation.variableDefinitions ?? []) {
    const name = variable.name.value;
    if (!Object.hasOwn(variables, name)) continue;
    kept[name] = withoutNulls(typeFromAST(view.wholeSchema, type) as GraphQLInputType | undefined, variables[name]);
  }
  return kept;
}

function withoutNulls(wrapped: GraphQLInputType | undefined, value: unknown): unknown {
  const type = getNullableType(wrapped);
  if (typeof value !== "object" || value === null || !isInputObjectType(getNamedType(type))) return value;
  if (isListType(type)) {
    const itemType = type.ofType as GraphQLInputType;
    return Array.isArray(value) ? value.map((item) => withoutNulls(itemType, item)) : withoutNulls(itemType, value);
  }
  const fields = isInputObjectType(type) ? type.getFields() : {};
  const sent = Object.entries(value).filter(([name, each]) => each !== null || !isNonNullType(fields[name]?.type));
  return Object.fromEntries(sent.map(([name, each]) => [name, withoutNulls(fields[name]?.type, each)]));
}

/** Whether a variable can hold a non-null input field whose default the view does not show. */
export function mayNeedHiddenDefault(view: View, document: DocumentNode): boolean {
  const types = new Set<GraphQLNamedType | undefined>();
  visit(document, { VariableDefinition: ({ type }) => void types.add(getNamedType(typeFromAST(view, type))) });
  for (const type of types) {
    const whole = type && view.wholeSchema.getType(type.name);
    if (!isInputObjectType(type) || !isInputObjectType(whole)) continue;
    for (const field of Object.values(whole.getFields())) {
      const shown = type.getFields()[field.name]?.type;
      if (isNonNullType(field.type) && !isNonNullType(shown) && defaultOf(field) !== undefined) return true;
      types.add(getNamedType(shown));
    }
  }
  return false;
}
