// A gateway's field sends its whole selection to a subschema, where it would all run before any guard below it here.
// So the resolver is shown the selection without the fields that are going to be denied.

import {
  defaultFieldResolver,
  getNamedType,
  isAbstractType,
  isCompositeType,
  isObjectType,
  Kind,
  OperationTypeNode,
  responsePathAsArray,
} from "graphql";
import type {
  FieldNode,
  GraphQLNamedType,
  GraphQLObjectType,
  GraphQLResolveInfo as Info,
  GraphQLSchema,
  SelectionNode,
  SelectionSetNode,
} from "graphql";
import type { DenialReason } from "../../decide/denial.js";
import { deny } from "../../enforce/denial/deny.js";
import { logError, reportDenial } from "../../enforce/denial/report-denial.js";
import { hasStandIn } from "../../enforce/denial/stand-in.js";
import type { Call, Guard, Resolver } from "../../enforce/guard.js";
import { guardMetadata, intactGuardsOf, type FieldGuards } from "../../enforce/installed-guards.js";
import type { Operation } from "../../enforce/operation.js";
import { deniedFields, type SelectedDenial } from "../../enforce/selection/selected-denials.js";
import { selectionOf } from "../../enforce/selection/selected-fields.js";
import type { Settings } from "../../enforce/settings.js";
import { allRulesOf, type FieldRules } from "../../rules/model.js";
import { POLICY_KEYS } from "../../rules/rule.js";
import { subschemasOf } from "../../rules/subschemas.js";
import { append } from "../../util/append.js";
import { andThen, once, type MaybePromise } from "../../util/maybe-promise.js";
import { mutationOnlyTypes, mutationOnlyTypesBelow } from "../../util/reachable-types.js";
import { isDelegatedData } from "./delegation.js";
import { infoWith, fieldSelectionOf, watchForDelegation } from "./hidden-delegation.js";

type Denials = ReadonlyMap<FieldNode, SelectedDenial>;
type Pruner = (info: Info) => Info;

/** Which denied fields a resolver must not see. */
export type Pruning =
  | "all"
  | {
      /** The names of the types below it whose fields may be writes. */
      readonly ofTypes: ReadonlySet<string>;
      /** Whether it looks as if it delegates. Then a denied write is left out; otherwise it would fail the mutation. */
      readonly isLikely: boolean;
    };

const TYPENAME: FieldNode = { kind: Kind.FIELD, name: { kind: Kind.NAME, value: "__typename" } };

/** Any mutation may turn out to delegate, so the writes below it are kept back even where no gateway is recognised. */
export function pruningReader(
  schema: GraphQLSchema,
  chosen: ReadonlyMap<FieldRules, FieldGuards>,
): (rules: FieldRules) => Pruning | undefined {
  const isStitched = subschemasOf(schema).length > 0;
  const mutation = schema.getMutationType();
  const ofMutations = mutationOnlyTypes(schema);
  const holdsWrites = (type: GraphQLNamedType): boolean => type === mutation || ofMutations.has(type);
  const writers = new Map<GraphQLNamedType, FieldRules[]>();
  for (const [rules, { guards }] of chosen)
    if (guards.length > 0 && holdsWrites(rules.type)) append(writers, rules.type, rules);

  return (rules) => {
    const { type, field } = rules;
    if (isStitched || chosen.get(rules)?.upstream !== undefined)
      return isCompositeType(getNamedType(field.type)) ? "all" : undefined;
    // Below the root, too: a type may only group mutations.
    const mayDelegate = type === mutation || (ofMutations.has(type) && resolverOf(rules) !== defaultFieldResolver);
    if (!mayDelegate || writers.size === 0 || !holdsWrites(getNamedType(field.type))) return undefined;
    const below = typesWithWrites(schema, getNamedType(field.type)).flatMap((each) => writers.get(each) ?? []);
    if (below.length === 0) return undefined;
    // A delegated field finds its value by its alias, which is in `info`.
    const isLikely =
      guardMetadata.of(field).installed?.upstream !== undefined || (takesInfo(rules) && below.some(takesInfo));
    return { ofTypes: new Set(below.map((each) => each.type.name)), isLikely };
  };
}

/** Those that a type is or leads to. `Mutation` is one if a payload offers it again. */
function typesWithWrites(schema: GraphQLSchema, root: GraphQLNamedType): GraphQLNamedType[] {
  const types = mutationOnlyTypesBelow(schema, root);
  const mutation = schema.getMutationType() as GraphQLObjectType;
  const leadsBack = (type: GraphQLNamedType): boolean =>
    isObjectType(type)
      ? Object.values(type.getFields()).some((field) => getNamedType(field.type) === mutation)
      : isAbstractType(type) && schema.isSubType(type, mutation);
  return root === mutation || types.some(leadsBack) ? [...types, mutation] : types;
}

function resolverOf({ field }: FieldRules): Resolver {
  return (intactGuardsOf(field)?.unguarded ?? field).resolve ?? defaultFieldResolver;
}

function takesInfo(rules: FieldRules): boolean {
  return resolverOf(rules) !== defaultFieldResolver && resolverOf(rules).length > 3;
}

export function pruneSelection(pruning: Pruning, { operations }: Settings, resolver: Resolver): Resolver {
  return (parent, args, context, info) => {
    const operation = operations.of(context, info);
    const pruned =
      pruning === "all" ? forGateway(operation, context, info) : forMutation(pruning, operation, context, info);
    return andThen(pruned, (shown) => resolver(parent, args, context, shown));
  };
}

function forGateway(operation: Operation, context: unknown, info: Info): MaybePromise<Info> {
  const findPruner = (): MaybePromise<Pruner> => {
    const denials = deniedFields(selectionOf(info), ({ settings }) => settings.operations.of(context, info), {
      isChecked: (guard) => !guard.isEnforcedUpstream,
    });
    return andThen(denials, (found) => prunerOf(found, context, true));
  };
  return andThen(operation.remember(findPruner, prunerOf), (prune) => prune(info));
}

function forMutation(
  { ofTypes, isLikely }: Exclude<Pruning, "all">,
  operation: Operation,
  context: unknown,
  info: Info,
): MaybePromise<Info> {
  // The items of a list share their nodes, and so one reading.
  const trials = once(operation.remember(newMap), info.fieldNodes, newMap) as Map<unknown, unknown>;
  const isChecked = (guard: Guard): boolean => !guard.isEnforcedUpstream && ofTypes.has(guard.field.type.name);
  function operationOf({ settings }: Guard): Operation {
    const real = settings.operations.of(context, info);
    // A local mutation may sign the caller in or out, or change a policy's answer. Its guards must not keep an earlier one.
    if (real.hasReadCaller && !isLikely) return real;
    return once(trials, real.hasReadCaller ? real : settings, () => real.forTrial(info.operation)) as Operation;
  }
  // Once the authorities are read, permissions cost a local mutation nothing. Reading them, or asking a policy, needs a reason.
  const isPruned = (guard: Guard): boolean => isChecked(guard) && (isLikely || !hasCallerPolicy(guard));
  const search = { isChecked: isPruned, isDenied: needsNoData };
  const denials =
    isLikely || operation.hasReadCaller ? deniedFields(fieldSelectionOf(info), operationOf, search) : new Map();
  return andThen(denials, (found) =>
    watchForDelegation(context, prunerOf(found, context, false)(info), { isChecked, operationOf }),
  );
}

function hasCallerPolicy({ field, policies }: Guard): boolean {
  return allRulesOf(field).some((rule) => POLICY_KEYS.some((key) => policies.get(rule[key] ?? "")?.form === "caller"));
}

// A look-ahead must still load what a `whenDenied` function reads.
function needsNoData(guard: Guard, reason: DenialReason): boolean {
  return guard.standIn === null || !hasStandIn(guard, reason);
}

function newMap(): Map<unknown, unknown> {
  return new Map();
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

function prunerOf(denials: Denials, context: unknown, isGateway: boolean): Pruner {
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
      // A local resolver runs it for the types that pass. One that turns out to delegate fails then.
      if (!isGateway) return prune(node);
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
