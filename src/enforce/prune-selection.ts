// A gateway's field sends its whole selection to a subschema, where it would all run before any guard below it here.
// So the resolver is shown the selection without the fields that are going to be denied.

import { Kind, OperationTypeNode, responsePathAsArray } from "graphql";
import type { FieldNode, GraphQLResolveInfo, SelectionNode, SelectionSetNode } from "graphql";
import { isDelegatedData } from "../util/delegation.js";
import { andThen, type MaybePromise } from "../util/maybe-promise.js";
import { privateField } from "../util/private-field.js";
import type { Call, Resolver } from "./guard.js";
import { reportDenial } from "./denial/report-denial.js";
import { selectedDenials, type SelectedDenial } from "./selection/selected-denials.js";
import { selectionOf } from "./selection/selected-fields.js";

type Denials = ReadonlyMap<FieldNode, SelectedDenial>;
type Pruner = (info: GraphQLResolveInfo) => GraphQLResolveInfo;

// By the variables of an operation, which are new each time it runs.
const pruners = privateField<MaybePromise<Pruner>>();

const TYPENAME: FieldNode = { kind: Kind.FIELD, name: { kind: Kind.NAME, value: "__typename" } };

export function pruneSelection(resolver: Resolver): Resolver {
  return (parent, args, context, info) => {
    let pruner = pruners.get(info.variableValues);
    if (pruner === undefined) {
      const denials = selectedDenials(selectionOf(info), ({ settings }) => settings.operations.of(context, info));
      pruners.set(info.variableValues, (pruner = andThen(denials, (found) => prunerOf(found, context))));
    }
    return andThen(pruner, (prune) => resolver(parent, args, context, prune(info)));
  };
}

/** Whether a denied field has run in a subschema all the same, because no gateway was recognised at start-up. */
export function hasRunUpstream({ parent, info }: Call): boolean {
  const isWrite = info.operation.operation === OperationTypeNode.MUTATION;
  return isWrite && isDelegatedData(parent) && pruners.get(info.variableValues) === undefined;
}

function prunerOf(denials: Denials, context: unknown): Pruner {
  if (denials.size === 0) return (info) => info;
  // Stitching caches its plans, and batches its look-ups, by the identity of these.
  const prunedNodes = new Map<readonly FieldNode[], readonly FieldNode[]>();
  let prunedFragments: GraphQLResolveInfo["fragments"] | undefined;

  return (info) => {
    const prune = <T extends { readonly selectionSet?: SelectionSetNode | undefined }>(node: T): T => {
      if (node.selectionSet === undefined) return node;
      const selections = node.selectionSet.selections.flatMap(replace);
      return { ...node, selectionSet: selectionSetOf(selections.length > 0 ? selections : [TYPENAME]) };
    };
    const replace = (node: SelectionNode): SelectionNode | SelectionNode[] => {
      if (node.kind === Kind.FRAGMENT_SPREAD) return node;
      const denial = node.kind === Kind.FIELD ? denials.get(node) : undefined;
      if (denial === undefined) return prune(node);
      if (denial.passingTypes.length === 0) return [];
      // Repeating a nested selection for each type could multiply it without bound. A read may as well be sent.
      if (info.operation.operation !== OperationTypeNode.MUTATION) return prune(node);
      if (node.selectionSet === undefined) return denial.passingTypes.map((name) => onType(name, node));
      const site = { guard: denial.guard, operation: denial.guard.settings.operations.of(context, info), context };
      throw reportDenial(site, denial.reason, responsePathAsArray(info.path), info.fieldNodes);
    };
    const fragments = (prunedFragments ??= Object.fromEntries(
      Object.entries(info.fragments).map(([name, fragment]) => [name, prune(fragment)]),
    ));
    const fieldNodes = prunedNodes.get(info.fieldNodes) ?? info.fieldNodes.map(prune);
    prunedNodes.set(info.fieldNodes, fieldNodes);
    return { ...info, fieldNodes, fragments };
  };
}

function onType(name: string, node: SelectionNode): SelectionNode {
  const typeCondition = { kind: Kind.NAMED_TYPE, name: { kind: Kind.NAME, value: name } } as const;
  return { kind: Kind.INLINE_FRAGMENT, typeCondition, selectionSet: selectionSetOf([node]) };
}

function selectionSetOf(selections: readonly SelectionNode[]): SelectionSetNode {
  return { kind: Kind.SELECTION_SET, selections };
}
