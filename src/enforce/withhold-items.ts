import { locatedError, responsePathAsArray } from "graphql";
import type { FieldRules } from "../rules/model.js";
import { allOf, andThen, attempt, type MaybePromise } from "../util/maybe-promise.js";
import { decideRules } from "./decide-in-operation.js";
import { isDenial, type Decision } from "../decide/decision.js";
import type { Denial } from "../decide/denial.js";
import { DeniedReference } from "./guard-reference.js";
import type { Call } from "./guard.js";
import { reportDenial } from "./denial/report-denial.js";
import { isPresent } from "./settle.js";
import { typeNamer } from "./type-of-item.js";

/**
 * Replaces each item of a settled result whose type is withheld from the caller with its denial.
 *
 * @param firstIndex Where the result starts in its list, if it is part of a stream.
 */
export function withholdItems(call: Call, result: unknown, depth: number, firstIndex = 0): MaybePromise<unknown> {
  const { guard, info } = call;
  const { items, references } = guard.field;
  if (items === undefined && references.length === 0) return result;
  const [typeOf, decisionOf] = [typeNamer(call), decisionsByType(call, items)];

  const screen = (value: unknown, path: Denial["path"], level: number): MaybePromise<unknown> => {
    if (value instanceof DeniedReference) return reportDenial(call, value.reason, path, info.fieldNodes);
    if (!isPresent(value)) return value;
    if (level > 0) {
      const offset = level === depth ? firstIndex : 0;
      return allOf((value as unknown[]).map((item, index) => screen(item, [...path, offset + index], level - 1)));
    }
    if (items === undefined) return value;
    return attempt(
      () => andThen(typeOf(value), (name) => (isDenial(name) ? name : decisionOf(name))),
      (decision) => (isDenial(decision) ? reportDenial(call, decision, path, info.fieldNodes) : value),
      (error) => locatedError(error, info.fieldNodes, path),
    );
  };
  return screen(result, responsePathAsArray(info.path), depth);
}

/** Returns a function that decides on the rules of a type, once for each type. */
export function decisionsByType(
  { guard, operation }: Call,
  rulesByType: FieldRules["items"],
): (typeName: string) => MaybePromise<Decision> {
  const decisions = new Map<string, MaybePromise<Decision>>();
  return (typeName) => {
    let decision = decisions.get(typeName);
    if (decision === undefined) {
      decisions.set(typeName, (decision = decideRules(guard, operation, rulesByType?.get(typeName) ?? [])));
    }
    return decision;
  };
}
