// A gateway's field sends its whole selection to a subschema, where it would all run before any guard below it here.
// So the resolver is shown the selection without the fields that are going to be denied.

import { getNamedType, isCompositeType, Kind, OperationTypeNode, responsePathAsArray } from "graphql";
import type { FieldNode, GraphQLNamedType, GraphQLResolveInfo, GraphQLSchema } from "graphql";
import type { SelectionNode, SelectionSetNode } from "graphql";
import { logError, reportDenial } from "../../enforce/denial/report-denial.js";
import type { Call, Guard, Resolver } from "../../enforce/guard.js";
import { intactGuardsOf, type FieldGuards } from "../../enforce/installed-guards.js";
import { CONTEXT_DEPTH, type Operation } from "../../enforce/operation.js";
import { deniedFields, type SelectedDenial } from "../../enforce/selection/selected-denials.js";
import { selectionOf } from "../../enforce/selection/selected-fields.js";
import type { Settings } from "../../enforce/settings.js";
import type { FieldRules } from "../../rules/model.js";
import { subschemasOf } from "../../rules/subschemas.js";
import { snapshotOf } from "../../util/context-snapshot.js";
import { andThen, type MaybePromise } from "../../util/maybe-promise.js";
import { mutationOnlyTypes } from "../../util/reachable-types.js";
import { isDelegatedData } from "./delegation.js";

type Denials = ReadonlyMap<FieldNode, SelectedDenial>;
type Pruner = (info: GraphQLResolveInfo) => GraphQLResolveInfo;

/** Which denied fields a resolver must not see: all of them, or those of the types that only mutations lead to. */
export type Pruning = "all" | ReadonlySet<string>;

const TYPENAME: FieldNode = { kind: Kind.FIELD, name: { kind: Kind.NAME, value: "__typename" } };

/** Any mutation may turn out to delegate, however it looks. So the writes below it are always kept back. */
export function pruningReader(
  schema: GraphQLSchema,
  chosen: ReadonlyMap<FieldRules, FieldGuards>,
): (rules: FieldRules) => Pruning | undefined {
  const isStitched = subschemasOf(schema).length > 0;
  const mutation = schema.getMutationType();
  const ofMutations: ReadonlySet<GraphQLNamedType> = mutation ? mutationOnlyTypes(schema) : new Set();
  const writers = new Set<string>();
  for (const [{ type }, { guards }] of chosen) if (guards.length > 0 && ofMutations.has(type)) writers.add(type.name);

  return (rules) => {
    const isGateway = isStitched || chosen.get(rules)?.upstream !== undefined;
    const mayWrite = rules.type === mutation && writers.size > 0;
    if (!(isGateway || mayWrite) || !isCompositeType(getNamedType(rules.field.type))) return undefined;
    if (isGateway) return "all";
    // A resolver that names one to three parameters does not see the selection. With none, it may take them all.
    const arity = (intactGuardsOf(rules.field)?.unguarded ?? rules.field).resolve?.length ?? 0;
    return (arity === 0 || arity > 3) && ofMutations.has(getNamedType(rules.field.type)) ? writers : undefined;
  };
}

export function pruneSelection(pruning: Pruning, { operations }: Settings, resolver: Resolver): Resolver {
  const isChecked = ({ field, isEnforcedUpstream }: Guard): boolean =>
    !isEnforcedUpstream && (pruning === "all" || pruning.has(field.type.name));
  function findPruner(context: unknown, info: GraphQLResolveInfo): MaybePromise<Pruner> {
    const operationOf = ({ settings }: Guard): Operation => settings.operations.of(context, info);
    const denials = deniedFields(selectionOf(info), operationOf, { isChecked });
    return andThen(denials, (found) => prunerOf(found, context, pruning === "all"));
  }
  if (pruning === "all") {
    return (parent, args, context, info) =>
      andThen(
        operations.of(context, info).remember(() => findPruner(context, info), prunerOf),
        (prune) => resolver(parent, args, context, prune(info)),
      );
  }

  return (parent, args, context, info) => {
    const operation = operations.of(context, info);
    const hadReadCaller = operation.hasReadCaller;
    return andThen(findPruner(context, info), (prune) => {
      if (hadReadCaller || !operation.hasReadCaller) return resolver(parent, args, context, prune(info));
      // Only the pruning has read the authorities, and this mutation may well sign the caller in or out.
      const snapshot = snapshotOf(operation.request ?? operation, CONTEXT_DEPTH);
      return andThen(resolver(parent, args, context, prune(info)), (result) => {
        if (!snapshot.isCurrent()) operation.forgetCaller();
        return result;
      });
    });
  };
}

/** Logs the denial of a write that has run in a subschema all the same, because no gateway was recognised. */
export function logLateDenial(call: Call): void {
  const { parent, info } = call;
  if (info.operation.operation !== OperationTypeNode.MUTATION || !isDelegatedData(parent)) return;
  if (!Object.hasOwn(parent as object, info.path.key)) return;
  logError(
    call,
    "A denial came too late",
    "The field has already run in a subschema. Call protectSchema() on that subschema.",
  );
}

function prunerOf(denials: Denials, context: unknown, isGateway: boolean): Pruner {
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
      // A local resolver runs it all the same, for the types that pass.
      if (!isGateway) return [];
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
