import type { FieldNode } from "graphql";
import type { Field } from "../../rules/declarations.js";
import { allOf, andThen, type MaybePromise } from "../../util/maybe-promise.js";
import { decideField, decideRules } from "../decide-in-operation.js";
import { isDenial, type Decision } from "../../decide/decision.js";
import { DenialReason } from "../../decide/denial.js";
import { hasStandIn } from "../denial/stand-in.js";
import type { Guard, MaybeDenied } from "../guard.js";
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

type Denials = MaybePromise<Map<FieldNode, SelectedDenial>>;

/** The errors that an operation is sure to meet, in the order written. A stand-in is none, and ends the search below it. */
export function selectedDenials(selection: Selection, operationOf: (guard: Guard) => Operation): Denials {
  const stoodIn = new Set<Guard>();
  function isDenied(guard: Guard, reason: DenialReason): boolean {
    if (hasStandIn(guard, reason)) stoodIn.add(guard);
    return !hasStandIn(guard, reason);
  }
  const isLeaf = (field: Field): boolean => guardsOf(field).some((guard) => stoodIn.has(guard));
  return andThen(deniedFields(selection, operationOf, { isDenied }), (denials) =>
    stoodIn.size === 0 ? denials : deniedFields(selection, operationOf, { isDenied, isLeaf }),
  );
}

interface Search {
  readonly isChecked?: (guard: Guard) => boolean;
  readonly isDenied?: (guard: Guard, reason: DenialReason) => boolean;
  readonly isLeaf?: (field: Field) => boolean;
}

/** The selected fields that are denied whatever the data, in the order written. */
export function deniedFields(
  selection: Selection,
  operationOf: (guard: Guard) => Operation,
  { isChecked = () => true, isDenied = () => true, isLeaf }: Search = {},
): Denials {
  function denialAt(guard: Guard, node: FieldNode): MaybeDenied {
    if (!isChecked(guard)) return undefined;
    const operation = operationOf(guard);
    const variables = (): SentVariables => operation.sentVariables(selection);
    const sent = selectedInputRules(guard.field, node, selection.variableValues, variables);
    const denialOf = (decision: Decision): DenialReason | undefined =>
      isDenial(decision) && isDenied(guard, decision) ? decision : undefined;
    return andThen(decideField(guard, operation, sent), (decision) => {
      // The field's own denial may not count, and hide that of an input.
      const mayHideAnother = isDenial(decision) && sent !== undefined;
      return (
        denialOf(decision) ??
        (mayHideAnother ? andThen(decideRules(guard, operation, [...sent.keys()]), denialOf) : undefined)
      );
    });
  }
  const selected = [...selectedFields(selection, isLeaf)];
  const reasons = selected.map(({ field, nodeInScope }) =>
    allOf(guardsOf(field).map((guard) => denialAt(guard, nodeInScope))),
  );

  return andThen(allOf(reasons), (settled) => {
    const denials = new Map<FieldNode, SelectedDenial>();
    const passing = new Map<FieldNode, Set<string>>();
    for (const { node, path } of selected)
      passing.set(node, (passing.get(node) ?? new Set<string>()).add(path.typename));
    for (const [index, { field, node, path }] of selected.entries()) {
      const decided = settled[index] ?? [];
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
