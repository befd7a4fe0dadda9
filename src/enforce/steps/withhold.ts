import { GraphQLError, isNonNullType, locatedError, responsePathAsArray } from "graphql";
import { isDenial } from "../../decide/decision.js";
import type { DenialReason } from "../../decide/denial.js";
import { levelsOf } from "../../util/list-depth.js";
import { allOf, andThen, attempt, type MaybePromise } from "../../util/maybe-promise.js";
import { errorAt, errorOrNullAt, type Path } from "../denial/deny.js";
import type { Call, MaybeDenied } from "../guard.js";
import { isPresent } from "../lists.js";
import { decisionsByType, typeNameOf } from "./item-types.js";

/** Stands in a result for an item that was denied before it was loaded. This step knows its path, and reports it. */
export class DeniedItem extends GraphQLError {
  constructor(readonly reason: DenialReason) {
    super("You are not allowed to access this entity.", { extensions: { code: reason.code } });
  }
}

/**
 * In a result of a union or interface, denies each item whose type is withheld from the caller.
 *
 * @param firstIndex Where the result starts in its list, if it is part of a stream.
 */
export function withholdItems(call: Call, firstIndex = 0): MaybeDenied {
  const { guard, info } = call;
  const { items, references } = guard.field;
  if (items === undefined && references.length === 0) return undefined;
  const levels = levelsOf(info.returnType);
  const depth = levels.length - 1;
  const decisionOf = decisionsByType(call, items);
  const denyItem = isNonNullType(levels[depth]) ? errorAt : errorOrNullAt;
  let ofField: DenialReason | undefined;

  function deny(reason: DenialReason, path: Path): unknown {
    return depth > 0 ? denyItem(call, reason, path) : (ofField = reason.ofOneObject());
  }

  function screen(value: unknown, path: Path, level: number): MaybePromise<unknown> {
    if (value instanceof DeniedItem) return deny(value.reason, path);
    if (!isPresent(value)) return value;
    if (level > 0) {
      const offset = level === depth ? firstIndex : 0;
      const pathOf = (index: number): Path => ({ prev: path, key: offset + index, typename: undefined });
      return allOf((value as unknown[]).map((item, index) => screen(item, pathOf(index), level - 1)));
    }
    if (items === undefined) return value;
    return attempt(
      () => andThen(typeNameOf(value, call), (name) => (isDenial(name) ? name : decisionOf(name))),
      (decision) => (isDenial(decision) ? deny(decision, path) : value),
      (error) => locatedError(error, info.fieldNodes, responsePathAsArray(path)),
    );
  }

  return andThen(screen(call.result, info.path, depth), (visible) => {
    call.result = visible;
    return ofField;
  });
}
