import type { FieldNode } from "graphql";
import { allOf, andThen, type MaybePromise } from "../../util/maybe-promise.js";
import { decideField } from "../decide-in-operation.js";
import { isDenial, type Decision } from "../../decide/decision.js";
import { DenialReason } from "../../decide/denial.js";
import type { Guard } from "../guard.js";
import { guardsOf } from "../installed-guards.js";
import { Operation } from "../operation.js";
import { selectedFields, type KeyPath, type Selection } from "./selected-fields.js";
import { selectedInputRules } from "../inputs/sent-rules.js";
import type { SentVariables } from "../inputs/sent-variables.js";

/** A selected field that the caller cannot have, whatever the data. */
export interface SelectedDenial {
  readonly guard: Guard;
  readonly reason: DenialReason;
  readonly path: KeyPath;
  /** A field of an interface may pass on other types. These are their names. */
  readonly passingTypes: readonly string[];
}

/**
 * The denials that an operation is sure to meet where it runs these fields, in the order written.
 *
 * @param onlyTypes Takes the fields of all other types as allowed.
 */
export function selectedDenials(
  selection: Selection,
  operationOf: (guard: Guard) => Operation,
  onlyTypes?: ReadonlySet<string>,
): MaybePromise<Map<FieldNode, SelectedDenial>> {
  function decideAt(guard: Guard, node: FieldNode): MaybePromise<Decision> {
    const operation = operationOf(guard);
    const variables = (): SentVariables => operation.sentVariables(selection);
    return decideField(guard, operation, selectedInputRules(guard.field, node, selection.variableValues, variables));
  }
  const selected = [...selectedFields(selection)];
  const decisions = selected.map(({ field, nodeInScope, path }) =>
    onlyTypes?.has(path.typename) === false ? [] : allOf(guardsOf(field).map((guard) => decideAt(guard, nodeInScope))),
  );

  return andThen(allOf(decisions), (settled) => {
    const denials = new Map<FieldNode, SelectedDenial>();
    const passing = new Map<FieldNode, Set<string>>();
    for (const { node, path } of selected)
      passing.set(node, (passing.get(node) ?? new Set<string>()).add(path.typename));
    for (const [index, { field, node, path }] of selected.entries()) {
      const decided = settled[index] as Decision[];
      const reason = decided.find(isDenial);
      if (reason === undefined) continue;
      const passingTypes = passing.get(node) as Set<string>;
      passingTypes.delete(path.typename);
      const guard = guardsOf(field)[decided.indexOf(reason)] as Guard;
      denials.set(node, { guard, reason, path, ...denials.get(node), passingTypes: [...passingTypes] });
    }
    return denials;
  });
}
