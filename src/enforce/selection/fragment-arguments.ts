// graphql 17 can give a fragment arguments, which act as variables inside it. Before execution nothing has coerced them,
// so their values are written in where the variables stand.

import { Kind, visit } from "graphql";
import type {
  ArgumentNode,
  FragmentDefinitionNode,
  FragmentSpreadNode,
  OperationDefinitionNode,
  SelectionNode,
  ValueNode,
} from "graphql";

/** The arguments of the fragment that a selection stands in, by name. Undefined for one that has no value. */
export type FragmentScope = ReadonlyMap<string, ValueNode | undefined>;

export const NO_SCOPE: FragmentScope = new Map();

/** @param hasValue Whether a variable of the operation has a value. */
export function scopeOf(
  fragment: FragmentDefinitionNode,
  spread: FragmentSpreadNode,
  hasValue: (variable: string) => boolean,
): FragmentScope {
  const { variableDefinitions = [] } = fragment as Pick<OperationDefinitionNode, "variableDefinitions">;
  if (variableDefinitions.length === 0) return NO_SCOPE;
  const { arguments: given = [] } = spread as { arguments?: readonly ArgumentNode[] };
  return new Map(
    variableDefinitions.map(({ variable, defaultValue }) => {
      const value = given.find(({ name }) => name.value === variable.name.value)?.value;
      const isMissing = value === undefined || (value.kind === Kind.VARIABLE && !hasValue(value.name.value));
      return [variable.name.value, isMissing ? defaultValue : value];
    }),
  );
}

/** The node with the scope's values in its arguments and directives. What it selects is left as it is. */
export function inScope<T extends SelectionNode>(node: T, scope: FragmentScope): T {
  if (scope.size === 0) return node;
  return visit(node, {
    SelectionSet: () => false,
    // On leaving, so that a value's own variables, which are the operation's, are not replaced again.
    Variable: { leave: ({ name }) => (scope.has(name.value) ? (scope.get(name.value) ?? NO_VALUE) : undefined) },
  });
}

// No operation can declare this name.
const NO_VALUE: ValueNode = { kind: Kind.VARIABLE, name: { kind: Kind.NAME, value: "no value" } };
