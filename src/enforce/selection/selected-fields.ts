import { getDirectiveValues, getNamedType, GraphQLIncludeDirective, GraphQLSkipDirective, Kind, print } from "graphql";
import { GraphQLError, isAbstractType, isObjectType } from "graphql";
import type { FieldNode, FragmentDefinitionNode, GraphQLNamedType, GraphQLObjectType, GraphQLSchema } from "graphql";
import type { GraphQLResolveInfo, OperationDefinitionNode, SelectionNode, SelectionSetNode } from "graphql";
import type { FragmentSpreadNode, NamedTypeNode } from "graphql";
import type { Field } from "../../rules/declarations.js";
import { coercedOf } from "../inputs/sent-variables.js";
import { inScope, NO_SCOPE, scopeOf, type FragmentScope } from "./fragment-arguments.js";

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

export interface SelectedField {
  readonly field: Field;
  /** As it stands in the document. */
  readonly node: FieldNode;
  /** The same, with the arguments of its fragment written in. */
  readonly nodeInScope: FieldNode;
  readonly path: KeyPath;
}

/** Where a selection stands. */
interface Position {
  readonly prev: KeyPath | undefined;
  readonly scope: FragmentScope;
  /** Equal for scopes with equal values. */
  readonly scopeKey: string;
}

// Fragments that hand arguments on can double the number of scopes, and their size, at each level.
const MAX_SCOPE_TEXT = 1_000_000;

export function selectionOf({ schema, operation, fragments, variableValues }: GraphQLResolveInfo): Selection {
  return { schema, operation, fragments: Object.values(fragments), variableValues };
}

/**
 * Every field that an operation could run, in the order written, for each type that a union or interface could turn out
 * to be. A selection set is read once for each type, however often fragments repeat it.
 *
 * @param ifUnknown What to do with a `@skip` or `@include` whose variable has no value.
 */
export function* selectedFields(
  selection: Selection,
  isLeaf?: (field: Field) => boolean,
  ifUnknown: "include" | "skip" = "include",
): Generator<SelectedField> {
  const { schema, operation, variableValues } = selection;
  const fragments = new Map(selection.fragments.map((each) => [each.name.value, each]));
  const hasValue = (name: string): boolean => Object.hasOwn(coercedOf(variableValues), name);
  const seen = new Map<SelectionSetNode, Set<string>>();
  let scopeText = 0;
  // A stack and no recursion, since the caller chooses the depth.
  const pending: { node: SelectionNode; type: GraphQLObjectType; at: Position }[] = [];

  function enter(set: SelectionSetNode, types: readonly GraphQLObjectType[], at: Position): void {
    const seenHere = seen.get(set) ?? new Set();
    const unseen = types.filter(({ name }) => !seenHere.has(name + at.scopeKey)).reverse();
    for (const { name } of unseen) seenHere.add(name + at.scopeKey);
    seen.set(set, seenHere);
    if (unseen.length === 0) return;
    const included = set.selections.filter(
      (each) => isIncluded(inScope(each, at.scope), variableValues) ?? ifUnknown === "include",
    );
    for (const node of included.reverse()) {
      for (const type of unseen) pending.push({ node, type, at });
    }
  }

  function positionIn(
    fragment: FragmentDefinitionNode,
    spread: FragmentSpreadNode,
    { prev, scope: outer }: Position,
  ): Position {
    const scope = scopeOf(fragment, inScope(spread, outer), hasValue);
    const scopeKey = Array.from(scope.values(), (value) => ` ${value ? print(value) : "-"}`).join("");
    scopeText += scopeKey.length;
    if (scopeText > MAX_SCOPE_TEXT) throw new GraphQLError("The operation has too many fragment arguments to check.");
    return { prev, scope, scopeKey };
  }

  const root = objectTypesOf(schema, schema.getRootType(operation.operation));
  enter(operation.selectionSet, root, { prev: undefined, scope: NO_SCOPE, scopeKey: "" });
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { node, type, at } = next;
    if (node.kind === Kind.FIELD) {
      const field = type.getFields()[node.name.value];
      if (field === undefined) continue;
      const path = { prev: at.prev, key: (node.alias ?? node.name).value, typename: type.name };
      yield { field, node, nodeInScope: inScope(node, at.scope), path };
      if (node.selectionSet === undefined || isLeaf?.(field)) continue;
      enter(node.selectionSet, objectTypesOf(schema, getNamedType(field.type)), { ...at, prev: path });
    } else if (node.kind === Kind.INLINE_FRAGMENT) {
      if (appliesTo(schema, node.typeCondition, type)) enter(node.selectionSet, [type], at);
    } else {
      const fragment = fragments.get(node.name.value);
      if (fragment && appliesTo(schema, fragment.typeCondition, type))
        enter(fragment.selectionSet, [type], positionIn(fragment, node, at));
    }
  }
}

function appliesTo(schema: GraphQLSchema, typeCondition: NamedTypeNode | undefined, type: GraphQLObjectType): boolean {
  const condition = typeCondition ? schema.getType(typeCondition.name.value) : type;
  return condition === type || (isAbstractType(condition) && schema.isSubType(condition, type));
}

function objectTypesOf(schema: GraphQLSchema, type: GraphQLNamedType | null | undefined): readonly GraphQLObjectType[] {
  if (isObjectType(type)) return [type];
  return isAbstractType(type) ? schema.getPossibleTypes(type) : [];
}

function isIncluded(node: SelectionNode, variableValues: Selection["variableValues"]): boolean | undefined {
  try {
    return (
      getDirectiveValues(GraphQLSkipDirective, node, variableValues)?.if !== true &&
      getDirectiveValues(GraphQLIncludeDirective, node, variableValues)?.if !== false
    );
  } catch {
    // A null for `if` is the executor's to report.
    return undefined;
  }
}
