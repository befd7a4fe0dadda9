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

/** The denials that an operation is sure to meet where it runs these fields, in the order written. */
export function selectedDenials(
  selection: Selection,
  operationOf: (guard: Guard) => Operation,
): MaybePromise<Map<FieldNode, SelectedDenial>> {
  const { operation: node, variableValues } = selection;
  const decideAt = (guard: Guard, fieldNode: FieldNode): MaybePromise<Decision> => {
    const operation = operationOf(guard);
    const variables = (): SentVariables => operation.sentVariables(node, variableValues);
    return decideField(guard, operation, selectedInputRules(guard.field, fieldNode, variableValues, variables));
  };
  const selected = [...selectedFields(selection)];
  const decisions = selected.map((each) => allOf(guardsOf(each.field).map((guard) => decideAt(guard, each.node))));

  return andThen(allOf(decisions), (settled) => {
    const denials = new Map<FieldNode, SelectedDenial>();
    const passing = new Map<FieldNode, string[]>();
    for (const [index, { field, node, path }] of selected.entries()) {
      const passingTypes = passing.get(node) ?? [];
      passing.set(node, passingTypes);
      const decided = settled[index] as Decision[];
      const reason = decided.find(isDenial);
      if (reason === undefined) passingTypes.push(path.typename);
      else if (!denials.has(node)) {
        denials.set(node, { guard: guardsOf(field)[decided.indexOf(reason)] as Guard, reason, path, passingTypes });
      }
    }
    return denials;
  });
}
