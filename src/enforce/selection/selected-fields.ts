import { getDirectiveValues, getNamedType, GraphQLIncludeDirective, GraphQLSkipDirective, Kind } from "graphql";
import { isAbstractType, isObjectType } from "graphql";
import type { FieldNode, FragmentDefinitionNode, GraphQLNamedType, GraphQLObjectType, GraphQLSchema } from "graphql";
import type { GraphQLResolveInfo, OperationDefinitionNode, SelectionNode, SelectionSetNode } from "graphql";
import type { Field } from "../../rules/declarations.js";

export interface Selection {
  readonly schema: GraphQLSchema;
  readonly fragments: readonly FragmentDefinitionNode[];
  readonly operation: OperationDefinitionNode;
  /** Coerced. */
  readonly variableValues: Readonly<Record<string, unknown>>;
}

/** Response keys from the root, as a linked list. */
export interface KeyPath {
  readonly prev: KeyPath | undefined;
  readonly key: string;
  readonly typename: string;
}

interface Step {
  readonly node: SelectionNode;
  readonly type: GraphQLObjectType;
  readonly prev: KeyPath | undefined;
}

export function selectionOf({ schema, operation, fragments, variableValues }: GraphQLResolveInfo): Selection {
  return { schema, operation, fragments: Object.values(fragments), variableValues };
}

/**
 * Every field that an operation could run, in the order written, for each type that a union or interface could turn out
 * to be. A selection set is read once for each type, however often fragments repeat it.
 */
export function* selectedFields(selection: Selection): Generator<{ field: Field; node: FieldNode; path: KeyPath }> {
  const { schema, operation, variableValues } = selection;
  const fragments = new Map(selection.fragments.map((each) => [each.name.value, each]));
  const seen = new Map<SelectionSetNode, Set<GraphQLObjectType>>();
  // A stack and no recursion, since the caller chooses the depth.
  const pending: Step[] = [];
  const enter = (set: SelectionSetNode, types: readonly GraphQLObjectType[], prev: KeyPath | undefined): void => {
    const seenTypes = seen.get(set) ?? new Set();
    seen.set(set, seenTypes);
    const unseen = types.filter((type) => seenTypes.size < seenTypes.add(type).size).reverse();
    if (unseen.length === 0) return;
    for (const node of set.selections.filter((each) => isIncluded(each, variableValues)).reverse()) {
      for (const type of unseen) pending.push({ node, type, prev });
    }
  };

  enter(operation.selectionSet, objectTypesOf(schema, schema.getRootType(operation.operation)), undefined);
  for (let step = pending.pop(); step !== undefined; step = pending.pop()) {
    const { node, type, prev } = step;
    if (node.kind === Kind.FIELD) {
      const field = type.getFields()[node.name.value];
      if (field === undefined) continue;
      const path = { prev, key: (node.alias ?? node.name).value, typename: type.name };
      yield { field, node, path };
      if (node.selectionSet) enter(node.selectionSet, objectTypesOf(schema, getNamedType(field.type)), path);
    } else {
      const fragment = node.kind === Kind.INLINE_FRAGMENT ? node : fragments.get(node.name.value);
      const condition = fragment?.typeCondition ? schema.getType(fragment.typeCondition.name.value) : type;
      const applies = condition === type || (isAbstractType(condition) && schema.isSubType(condition, type));
      if (fragment && applies) enter(fragment.selectionSet, [type], prev);
    }
  }
}

function objectTypesOf(schema: GraphQLSchema, type: GraphQLNamedType | null | undefined): readonly GraphQLObjectType[] {
  if (isObjectType(type)) return [type];
  return isAbstractType(type) ? schema.getPossibleTypes(type) : [];
}

function isIncluded(node: SelectionNode, variableValues: Selection["variableValues"]): boolean {
  try {
    return (
      getDirectiveValues(GraphQLSkipDirective, node, variableValues)?.if !== true &&
      getDirectiveValues(GraphQLIncludeDirective, node, variableValues)?.if !== false
    );
  } catch {
    // A null for `if` is the executor's to report.
    return true;
  }
}
