import { defaultTypeResolver, getNamedType, locatedError, responsePathAsArray } from "graphql";
import type { GraphQLAbstractType } from "graphql";
import type { Call } from "./call.js";
import { RefusedReference } from "./guard-reference.js";
import { allOf, andThen, attempt, type MaybePromise } from "./maybe-promise.js";
import type { Denial } from "./options.js";
import { MisuseError, Refusal } from "./refusal.js";
import { reportDenial } from "./report-denial.js";
import { isPresent } from "./settle.js";
import { findRefusal } from "./verdict.js";

/** Replaces each item of a settled result whose type is withheld from the caller with its denial. */
export function withholdItems(call: Call, result: unknown, depth: number): MaybePromise<unknown> {
  const { guard, operation, context, info } = call;
  const abstractType = getNamedType(info.returnType) as GraphQLAbstractType;
  const resolveType = abstractType.resolveType ?? guard.settings.options.typeResolver ?? defaultTypeResolver;

  const refusalOfType = (typeName: unknown): MaybePromise<Refusal | undefined> => {
    if (typeof typeName !== "string") {
      const cure = `Give it a resolveType, or pass your server's typeResolver to protectSchema().`;
      return Refusal.byFault(new MisuseError(`The type of a value of ${abstractType.name} is unknown. ${cure}`));
    }
    const rules = guard.field.items?.get(typeName);
    return rules && andThen(operation.caller(), (caller) => findRefusal(rules, caller));
  };

  const screen = (value: unknown, path: Denial["path"], level: number): MaybePromise<unknown> => {
    if (value instanceof RefusedReference) return reportDenial(call, value.refusal, path, info.fieldNodes);
    if (!isPresent(value)) return value;
    if (level > 0) return allOf((value as unknown[]).map((item, index) => screen(item, [...path, index], level - 1)));
    if (guard.field.items === undefined) return value;
    return attempt(
      () => andThen(resolveType(value, context, info, abstractType), refusalOfType),
      (refusal) => (refusal instanceof Refusal ? reportDenial(call, refusal, path, info.fieldNodes) : value),
      (error) => locatedError(error, info.fieldNodes, path),
    );
  };
  return screen(result, responsePathAsArray(info.path), depth);
}
