// Behind middleware, or written by hand, a mutation that delegates looks like any other until it runs. But to send its
// selection, it must read that and iterate over the operation's variable definitions. A look-ahead does only the first,
// and a look-up of something else only the second. So the resolver gets an `info` that notices when both are done, and
// then throws if a field which is about to be sent is denied or undecided.

import { defaultFieldResolver, getArgumentValues, Kind, responsePathAsArray } from "graphql";
import type { FieldNode, GraphQLResolveInfo, OperationDefinitionNode, SelectionSetNode } from "graphql";
import { isDenial, type PendingPolicy } from "../../decide/decision.js";
import { DenialReason, MisuseError } from "../../decide/denial.js";
import { askAboutCall, inTurn } from "../../enforce/ask-policy.js";
import { decideField, rulesOfCall } from "../../enforce/decide-in-operation.js";
import { reportDenial } from "../../enforce/denial/report-denial.js";
import { callOf, type Call, type Guard, type MaybeDenied, type Resolver } from "../../enforce/guard.js";
import { selectedInputRules } from "../../enforce/inputs/sent-rules.js";
import { guardsOf } from "../../enforce/installed-guards.js";
import type { Operation } from "../../enforce/operation.js";
import { selectedFields, selectionOf } from "../../enforce/selection/selected-fields.js";
import type { SelectedField, Selection } from "../../enforce/selection/selected-fields.js";
import type { Settings } from "../../enforce/settings.js";
import { askAboutParent } from "../../enforce/steps/parent.js";
import { allOf, andThen, ignoreRejection, isThenable, once, type MaybePromise } from "../../util/maybe-promise.js";
import { DELEGATED_PARENT } from "./delegation.js";
import type { Writes } from "./writes-below.js";

/** A selected write, one of its guards, and that guard's operation. */
interface Site {
  readonly selected: SelectedField;
  readonly guard: Guard;
  readonly operation: Operation;
}

const UNDECIDED =
  "Its mutation delegates, and cannot wait for an answer that is a promise. Give the mutation a rule, if only " +
  "`authenticated`, and declare an async policy in the subschema alone.";

/** Wraps a resolver in a mutation, so that it cannot send one of these writes unless that is allowed. */
export function watchForDelegation(writes: Writes, { operations }: Settings, resolver: Resolver): Resolver {
  return (parent, args, context, info) => {
    // Only a method can send anything, so the items of a payload's list are spared the watch.
    if (resolver === defaultFieldResolver) {
      const value = (parent as Record<string, unknown> | null | undefined)?.[info.fieldName];
      if (typeof value !== "function") return value;
    }
    const shown = infoToShow(writes, operations.of(context, info), info);
    return andThen(shown, (settled) => resolver(parent, args, context, settled));
  };
}

/** The same `info`, unless a guarded write is selected. */
function infoToShow(writes: Writes, operation: Operation, info: GraphQLResolveInfo): MaybePromise<GraphQLResolveInfo> {
  const { context } = operation;
  const selection = fieldSelectionOf(info);
  const sites = [...selectedFields(selection)]
    .filter(({ path }) => path.prev !== undefined)
    .flatMap((selected) =>
      guardsOf(selected.field)
        .filter((guard) => !guard.isEnforcedUpstream && writes.has(guard.field.type.name))
        .map((guard) => ({ selected, guard, context, operation: guard.settings.operations.of(context, info) })),
    );
  if (sites.length === 0) return info;

  // The items of a list share their nodes, and so one reading.
  const trials = operation.remember(() => new Map<unknown, unknown>(), info.fieldNodes[0]);
  // A local mutation may sign the caller in or out, or change a policy's answer. Its guards must not keep an earlier one.
  const trialOf = (real: Operation): Operation => once(trials, real, () => real.forTrial(info.operation)) as Operation;

  function findError(): Error | undefined {
    for (const site of sites) {
      const answer = decideAhead(site, trialOf(site.operation), selection, info);
      ignoreRejection(answer);
      const reason = isThenable(answer) ? DenialReason.byError(new MisuseError(UNDECIDED)) : answer;
      if (reason !== undefined) return reportDenial(site, reason, responsePathAsArray(info.path), info.fieldNodes);
    }
    return undefined;
  }

  // That cannot wait, so live rules are fetched now. Reading the authorities early would spoil a local sign-in.
  const fetched = sites.map(({ guard, operation: real }) =>
    real.hasReadCaller ? rulesOfCall(guard, real) : undefined,
  );
  return andThen(allOf(fetched), () => watchedInfo(info, findError));
}

/** One field as a whole operation, on its parent type. Reading it does not count as delegating, for an outer watcher. */
function fieldSelectionOf(info: GraphQLResolveInfo): Selection {
  const selectionSet = { kind: Kind.SELECTION_SET, selections: info.fieldNodes } as const;
  const variableDefinitions = info.operation.variableDefinitions?.slice() ?? [];
  const operation = { ...info.operation, selectionSet, variableDefinitions };
  const schema = Object.create(info.schema, { getRootType: { value: () => info.parentType } }) as Selection["schema"];
  return { ...selectionOf(info), operation, schema };
}

function watchedInfo(info: GraphQLResolveInfo, findError: () => Error | undefined): GraphQLResolveInfo {
  const read = new Set<"selection" | "variables">();
  let outcome: { readonly error: Error | undefined } | undefined;
  function noticing<T>(part: "selection" | "variables", value: T): T {
    if (read.add(part).size === 2) outcome ??= { error: findError() };
    if (outcome?.error !== undefined) throw outcome.error;
    return value;
  }
  const watchSelection = <T extends FieldNode | OperationDefinitionNode>(node: T): T => {
    const original = node.selectionSet as SelectionSetNode;
    const selectionSet = Object.defineProperty({ ...original }, "selections", {
      get: () => noticing("selection", original.selections),
      // Early releases of graphql 16 copy accessors when they edit a node, and must not write to the document.
      set(this: object, value: unknown) {
        Object.defineProperty(this, "selections", { value, writable: true });
      },
    });
    return { ...node, selectionSet };
  };
  const definitions = info.operation.variableDefinitions ?? [];
  const variableDefinitions = Object.defineProperty(definitions.slice(), Symbol.iterator, {
    value: () => noticing("variables", definitions)[Symbol.iterator](),
  });
  const operation = { ...watchSelection(info.operation), variableDefinitions };
  return infoWith(info, { operation, fieldNodes: info.fieldNodes.map(watchSelection) });
}

/** A changed copy. It keeps the prototype, from which Grafast's `info` inherits most of its properties. */
export function infoWith(info: GraphQLResolveInfo, changes: Partial<GraphQLResolveInfo>): GraphQLResolveInfo {
  return { __proto__: Object.getPrototypeOf(info) as object, ...info, ...changes } as GraphQLResolveInfo;
}

/** Takes the steps that a field's guard takes before its resolver, with a parent that no policy may read. */
function decideAhead(
  { selected: { field, nodeInScope, path }, guard, operation }: Site,
  trial: Operation,
  selection: Selection,
  outerInfo: GraphQLResolveInfo,
): MaybeDenied {
  const { variableValues } = selection;
  const sent = selectedInputRules(guard.field, nodeInScope, variableValues, () => operation.sentVariables(selection));
  return andThen(decideField(guard, operation, sent, trial), (decision) => {
    if (isDenial(decision)) return decision;
    const place = { fieldName: field.name, fieldNodes: [nodeInScope], returnType: field.type, path };
    const info = infoWith(outerInfo, { ...place, parentType: guard.field.type });
    const args = getArgumentValues(field, nodeInScope, variableValues);
    const call = callOf(guard, DELEGATED_PARENT, args, operation.context, info, trial);
    // An `object` policy refuses whatever a subschema returns, but only after the write.
    const ofParent = guard.field.parentRules.length > 0 ? askAboutParent(call) : undefined;
    return ofParent ?? inTurn(decision, askUnlessAboutResult, { ...call, sent });
  });
}

function askUnlessAboutResult(policy: PendingPolicy, call: Call): MaybeDenied {
  const isAhead = policy.form === "before" || (policy.form === "filter" && policy.rule.origin.place === "argument");
  return isAhead ? askAboutCall(policy, call) : undefined;
}
