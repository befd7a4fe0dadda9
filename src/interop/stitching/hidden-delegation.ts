// Behind middleware, or written by hand, a mutation that delegates looks like any other until it runs. But a request
// needs the operation's variable definitions, which neither a look-ahead nor print() iterates over. So the resolver gets
// a list that notices, and that throws if a field which is about to be sent is denied or undecided.

import { getArgumentValues, Kind, responsePathAsArray, type GraphQLResolveInfo } from "graphql";
import { isDenial, type PendingPolicy } from "../../decide/decision.js";
import { DenialReason, MisuseError } from "../../decide/denial.js";
import { askAboutCall, inTurn } from "../../enforce/ask-policy.js";
import { decideField } from "../../enforce/decide-in-operation.js";
import { reportDenial } from "../../enforce/denial/report-denial.js";
import { callOf, type Call, type Guard, type MaybeDenied } from "../../enforce/guard.js";
import { selectedInputRules } from "../../enforce/inputs/sent-rules.js";
import { guardsOf } from "../../enforce/installed-guards.js";
import type { Operation } from "../../enforce/operation.js";
import { selectedFields, selectionOf } from "../../enforce/selection/selected-fields.js";
import type { SelectedField, Selection } from "../../enforce/selection/selected-fields.js";
import { askAboutParent } from "../../enforce/steps/parent.js";
import { andThen, ignoreRejection, isThenable } from "../../util/maybe-promise.js";
import { DELEGATED_PARENT } from "./delegation.js";

/** The guards to decide, and the operation in which to decide each. */
export interface Writes {
  readonly isChecked: (guard: Guard) => boolean;
  readonly operationOf: (guard: Guard) => Operation;
}

const UNDECIDED =
  "Its mutation delegates, and cannot wait for an answer that is a promise. Give the mutation a rule, if only " +
  "`authenticated`, and declare an async policy in the subschema alone.";

/** One field as a whole operation, on its parent type. Reading it does not count as delegating, for an outer watcher. */
export function fieldSelectionOf(info: GraphQLResolveInfo): Selection {
  const selectionSet = { kind: Kind.SELECTION_SET, selections: info.fieldNodes } as const;
  const variableDefinitions = info.operation.variableDefinitions?.slice() ?? [];
  const operation = { ...info.operation, selectionSet, variableDefinitions };
  const schema = Object.create(info.schema, { getRootType: { value: () => info.parentType } }) as Selection["schema"];
  return { ...selectionOf(info), operation, schema };
}

/** The `info` for a resolver in a mutation: the same one, unless a guarded write is selected. */
export function watchForDelegation(context: unknown, info: GraphQLResolveInfo, writes: Writes): GraphQLResolveInfo {
  const selection = fieldSelectionOf(info);
  const below = [...selectedFields(selection)].filter(({ path }) => path.prev !== undefined);
  const sites = below.flatMap((selected) =>
    guardsOf(selected.field)
      .filter(writes.isChecked)
      .map((guard) => ({ selected, guard, context, operation: guard.settings.operations.of(context, info) })),
  );
  if (sites.length === 0) return info;

  function findError(): Error | undefined {
    for (const site of sites) {
      const answer = decideAhead(site.selected, site.guard, writes.operationOf(site.guard), selection, info);
      ignoreRejection(answer);
      const reason = isThenable(answer) ? DenialReason.byError(new MisuseError(UNDECIDED)) : answer;
      if (reason !== undefined) return reportDenial(site, reason, responsePathAsArray(info.path), info.fieldNodes);
    }
    return undefined;
  }

  const definitions = info.operation.variableDefinitions ?? [];
  let outcome: { readonly error: Error | undefined } | undefined;
  const variableDefinitions = Object.defineProperty(definitions.slice(), Symbol.iterator, {
    value() {
      outcome ??= { error: findError() };
      if (outcome.error !== undefined) throw outcome.error;
      return definitions[Symbol.iterator]();
    },
  });
  return infoWith(info, { operation: { ...info.operation, variableDefinitions } });
}

/** A changed copy. It keeps the prototype, from which Grafast's `info` inherits most of its properties. */
export function infoWith(info: GraphQLResolveInfo, changes: Partial<GraphQLResolveInfo>): GraphQLResolveInfo {
  return { __proto__: Object.getPrototypeOf(info) as object, ...info, ...changes } as GraphQLResolveInfo;
}

/** Takes the steps that a field's guard takes before its resolver, with a parent that no policy may read. */
function decideAhead(
  { field, nodeInScope, path }: SelectedField,
  guard: Guard,
  operation: Operation,
  selection: Selection,
  outerInfo: GraphQLResolveInfo,
): MaybeDenied {
  const { variableValues } = selection;
  const sent = selectedInputRules(guard.field, nodeInScope, variableValues, () => operation.sentVariables(selection));
  return andThen(decideField(guard, operation, sent), (decision) => {
    if (isDenial(decision)) return decision;
    const place = { fieldName: field.name, fieldNodes: [nodeInScope], returnType: field.type, path };
    const info = infoWith(outerInfo, { ...place, parentType: guard.field.type });
    const args = getArgumentValues(field, nodeInScope, variableValues);
    const call = callOf(guard, DELEGATED_PARENT, args, operation.context, info, operation);
    // An `object` policy refuses whatever a subschema returns, but only after the write.
    const ofParent = guard.field.parentRules.length > 0 ? askAboutParent(call) : undefined;
    return ofParent ?? inTurn(decision, askUnlessAboutResult, { ...call, sent });
  });
}

function askUnlessAboutResult(policy: PendingPolicy, call: Call): MaybeDenied {
  const isAhead = policy.form === "before" || (policy.form === "filter" && policy.rule.origin.place === "argument");
  return isAhead ? askAboutCall(policy, call) : undefined;
}
