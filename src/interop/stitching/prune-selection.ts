// A gateway's field sends its whole selection to a subschema, where it would all run before any guard below it here.
// So the resolver is shown the selection without the fields that are going to be denied.

import { getNamedType, isCompositeType, Kind } from "graphql";
import { OperationTypeNode, responsePathAsArray } from "graphql";
import type { FieldNode, GraphQLResolveInfo as Info, GraphQLSchema, SelectionNode, SelectionSetNode } from "graphql";
import type { DenialReason } from "../../decide/denial.js";
import { deny } from "../../enforce/denial/deny.js";
import { logError, reportDenial } from "../../enforce/denial/report-denial.js";
import type { Call, Resolver } from "../../enforce/guard.js";
import { guardMetadata, type FieldGuards } from "../../enforce/installed-guards.js";
import { deniedFields, type SelectedDenial } from "../../enforce/selection/selected-denials.js";
import { selectionOf } from "../../enforce/selection/selected-fields.js";
import type { Settings } from "../../enforce/settings.js";
import type { FieldRules } from "../../rules/model.js";
import { subschemasOf } from "../../rules/subschemas.js";
import { andThen, type MaybePromise } from "../../util/maybe-promise.js";
import { isDelegatedData } from "./delegation.js";
import { infoWith, watchForDelegation } from "./hidden-delegation.js";
import { writesReader } from "./writes-below.js";

type Denials = ReadonlyMap<FieldNode, SelectedDenial>;
type Pruner = (info: Info) => Info;

/** Wraps a resolver so that it sends a subschema nothing that is denied. */
export type Pruning = (settings: Settings, resolver: Resolver) => Resolver;

const TYPENAME: FieldNode = { kind: Kind.FIELD, name: { kind: Kind.NAME, value: "__typename" } };

export function pruningReader(
  schema: GraphQLSchema,
  chosen: ReadonlyMap<FieldRules, FieldGuards>,
): (rules: FieldRules) => Pruning | undefined {
  const isStitched = subschemasOf(schema).length > 0;
  const writesBelow = writesReader(schema, chosen);
  return (rules) => {
    const { field } = rules;
    if (isStitched || chosen.get(rules)?.upstream !== undefined)
      return isCompositeType(getNamedType(field.type)) ? pruneSelection : undefined;
    const writes = writesBelow(rules);
    if (writes === undefined) return undefined;
    // Middleware that came after `protectSchema` hides nothing.
    if (guardMetadata.of(field).installed?.upstream !== undefined) return pruneSelection;
    return (settings, resolver) => watchForDelegation(writes, settings, resolver);
  };
}

function pruneSelection({ operations }: Settings, resolver: Resolver): Resolver {
  return (parent, args, context, info) => {
    const pruner = operations.of(context, info).remember(() => findPruner(context, info), findPruner);
    return andThen(pruner, (prune) => resolver(parent, args, context, prune(info)));
  };
}

function findPruner(context: unknown, info: Info): MaybePromise<Pruner> {
  const denials = deniedFields(selectionOf(info), ({ settings }) => settings.operations.of(context, info), {
    isChecked: (guard) => !guard.isEnforcedUpstream,
  });
  return andThen(denials, (found) => prunerOf(found, context));
}

/** Denies a field, and logs it if that is a write which has run in a subschema because its delegation went unnoticed. */
export function denyAndLogIfLate(call: Call, reason: DenialReason): unknown {
  const { parent, info } = call;
  const isWrite = info.operation.operation === OperationTypeNode.MUTATION;
  if (isWrite && isDelegatedData(parent) && Object.hasOwn(parent as object, info.path.key)) {
    logError(
      call,
      "A denial came too late",
      "The field has already run in a subschema. Call protectSchema() on that subschema.",
    );
  }
  return deny(call, reason);
}

function prunerOf(denials: Denials, context: unknown): Pruner {
  if (denials.size === 0) return (info) => info;
  // Stitching caches its plans, and batches its look-ups, by the identity of these.
  const prunedNodes = new Map<readonly FieldNode[], readonly FieldNode[]>();
  let prunedFragments: Info["fragments"] | undefined;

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
    return infoWith(info, { fieldNodes, fragments });
  };
}

function onType(name: string, node: SelectionNode): SelectionNode {
  const typeCondition = { kind: Kind.NAMED_TYPE, name: { kind: Kind.NAME, value: name } } as const;
  return { kind: Kind.INLINE_FRAGMENT, typeCondition, selectionSet: selectionSetOf([node]) };
}

function selectionSetOf(selections: readonly SelectionNode[]): SelectionSetNode {
  return { kind: Kind.SELECTION_SET, selections };
}
