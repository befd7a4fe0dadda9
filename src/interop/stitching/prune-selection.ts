// A gateway's field sends its whole selection to a subschema, where it would all run before any guard below it here.
// So the resolver is shown the selection without the fields that are going to be denied.

import {
  defaultFieldResolver,
  getNamedType,
  isCompositeType,
  Kind,
  OperationTypeNode,
  responsePathAsArray,
} from "graphql";
import type { FieldNode, GraphQLNamedType, GraphQLObjectType, GraphQLResolveInfo, GraphQLSchema } from "graphql";
import type { SelectionNode, SelectionSetNode } from "graphql";
import type { DenialReason } from "../../decide/denial.js";
import { deny } from "../../enforce/denial/deny.js";
import { logError, reportDenial } from "../../enforce/denial/report-denial.js";
import type { Call, Guard, Resolver } from "../../enforce/guard.js";
import { intactGuardsOf, type FieldGuards } from "../../enforce/installed-guards.js";
import type { Operation } from "../../enforce/operation.js";
import { deniedFields, type SelectedDenial } from "../../enforce/selection/selected-denials.js";
import { selectionOf } from "../../enforce/selection/selected-fields.js";
import type { Settings } from "../../enforce/settings.js";
import type { Field } from "../../rules/declarations.js";
import type { FieldRules } from "../../rules/model.js";
import { subschemasOf } from "../../rules/subschemas.js";
import { andThen, once, type MaybePromise } from "../../util/maybe-promise.js";
import { mutationOnlyTypes, reachableFrom } from "../../util/reachable-types.js";
import { isDelegatedData } from "./delegation.js";

type Denials = ReadonlyMap<FieldNode, SelectedDenial>;
type Pruner = (info: GraphQLResolveInfo) => GraphQLResolveInfo;

/** Which denied fields a resolver must not see. */
export type Pruning =
  | "all"
  | {
      /** The names of the types that only mutations lead to, whose fields may be writes. */
      readonly ofTypes: ReadonlySet<string>;
      /** Whether the mutation's resolver looks as if it delegates. */
      readonly isSuspect: boolean;
    };

const TYPENAME: FieldNode = { kind: Kind.FIELD, name: { kind: Kind.NAME, value: "__typename" } };

/** Any mutation may turn out to delegate, so the writes below it are kept back even where no gateway is recognised. */
export function pruningReader(
  schema: GraphQLSchema,
  chosen: ReadonlyMap<FieldRules, FieldGuards>,
): (rules: FieldRules) => Pruning | undefined {
  const isStitched = subschemasOf(schema).length > 0;
  const mutation = schema.getMutationType();
  const ofMutations: ReadonlySet<GraphQLNamedType> = mutation ? mutationOnlyTypes(schema) : new Set();
  const writers = [...chosen].flatMap(([rules, { guards }]) =>
    guards.length > 0 && ofMutations.has(rules.type) ? rules : [],
  );
  const ofTypes = new Set(writers.map(({ type }) => type.name));
  // A delegated field finds its value by its alias, which is in `info`.
  const suspects = new Set(
    writers
      .filter(({ field }) => takesInfo((intactGuardsOf(field)?.unguarded ?? field).resolve))
      .map(({ type }) => type),
  );

  return (rules) => {
    const isGateway = isStitched || chosen.get(rules)?.upstream !== undefined;
    const mayWrite = rules.type === mutation && writers.length > 0;
    if (!(isGateway || mayWrite) || !isCompositeType(getNamedType(rules.field.type))) return undefined;
    if (isGateway) return "all";
    const { resolve } = intactGuardsOf(rules.field)?.unguarded ?? rules.field;
    // A resolver that names one to three parameters does not see the selection. With none, it may take them all.
    const seesSelection = resolve === undefined || resolve.length === 0 || takesInfo(resolve);
    if (!seesSelection || !ofMutations.has(getNamedType(rules.field.type))) return undefined;
    const hasSuspectFields =
      suspects.size > 0 &&
      [...reachableFrom(schema, [getNamedType(rules.field.type)])].some((type) =>
        suspects.has(type as GraphQLObjectType),
      );
    const isSuspect = (takesInfo(resolve) && hasSuspectFields) || String(resolve).includes("delegateToSchema");
    return { ofTypes, isSuspect };
  };
}

function takesInfo(resolver: Field["resolve"]): boolean {
  return resolver !== undefined && resolver !== defaultFieldResolver && resolver.length > 3;
}

export function pruneSelection(pruning: Pruning, { operations }: Settings, resolver: Resolver): Resolver {
  const isGateway = pruning === "all";
  const isChecked = ({ field, isEnforcedUpstream }: Guard): boolean =>
    !isEnforcedUpstream && (isGateway || pruning.ofTypes.has(field.type.name));

  function findPruner(context: unknown, info: GraphQLResolveInfo): MaybePromise<Pruner> {
    const trials = new Map<unknown, unknown>();
    function operationOf({ settings }: Guard): Operation {
      const operation = settings.operations.of(context, info);
      // A local mutation may sign the caller in or out, so its guards must not be left with an earlier reading.
      return isGateway || operation.hasReadCaller
        ? operation
        : (once(trials, operation, () => operation.forTrial(info.operation)) as Operation);
    }
    return andThen(deniedFields(selectionOf(info), operationOf, { isChecked }), (found) =>
      prunerOf(found, context, isGateway),
    );
  }

  return (parent, args, context, info) => {
    const operation = operations.of(context, info);
    // Once the authorities are read, pruning costs a local mutation nothing. Before that, it needs a reason.
    if (!isGateway && !pruning.isSuspect && !operation.hasReadCaller) return resolver(parent, args, context, info);
    const pruner = isGateway
      ? operation.remember(() => findPruner(context, info), prunerOf)
      : findPruner(context, info);
    return andThen(pruner, (prune) => resolver(parent, args, context, prune(info)));
  };
}

/** Denies a field, and logs it if that is a write which has run in a subschema because no gateway was recognised. */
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
