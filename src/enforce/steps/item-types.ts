import { defaultTypeResolver, getNamedType, type GraphQLAbstractType } from "graphql";
import type { Decision } from "../../decide/decision.js";
import { DenialReason, MisuseError } from "../../decide/denial.js";
import type { FieldRules } from "../../rules/model.js";
import { andThen, once, type MaybePromise } from "../../util/maybe-promise.js";
import { decideRules } from "../decide-in-operation.js";
import type { Call } from "../guard.js";

/** For a field that returns a union or interface: the name of an item's type. Throws what `resolveType` throws. */
export function typeNameOf(item: unknown, { guard, context, info }: Call): MaybePromise<string | DenialReason> {
  const type = getNamedType(info.returnType) as GraphQLAbstractType;
  const resolveType = type.resolveType ?? guard.settings.options.typeResolver ?? defaultTypeResolver;
  return andThen(resolveType(item, context, info, type), (name: unknown) => {
    // The type that the executor will find, since a view knows a hidden type by another name.
    if (typeof name === "string") return info.schema.getType(name)?.name ?? name;
    const cure = `Give it a resolveType, or pass your server's typeResolver to protectSchema().`;
    return DenialReason.byError(new MisuseError(`The type of a value of ${type.name} is unknown. ${cure}`));
  });
}

/** Returns a function that decides on the rules of a type, once for each type. */
export function decisionsByType(
  { guard, operation }: Call,
  rulesByType: FieldRules["items"],
): (typeName: string) => MaybePromise<Decision> {
  const decisions = new Map<unknown, unknown>();
  return (typeName) => once(decisions, typeName, () => decideRules(guard, operation, rulesByType?.get(typeName) ?? []));
}
