import { defaultTypeResolver, getNamedType, type GraphQLAbstractType } from "graphql";
import { andThen, type MaybePromise } from "../util/maybe-promise.js";
import { DenialReason, MisuseError } from "../decide/denial.js";
import type { Call } from "./guard.js";

/** For a field that returns a union or interface: a function that names the type of an item. It throws what `resolveType` throws. */
export function typeNamer({ guard, context, info }: Call): (item: unknown) => MaybePromise<string | DenialReason> {
  const type = getNamedType(info.returnType) as GraphQLAbstractType;
  const resolveType = type.resolveType ?? guard.settings.options.typeResolver ?? defaultTypeResolver;
  return (item) =>
    andThen(resolveType(item, context, info, type), (name: unknown) => {
      if (typeof name === "string") return name;
      const cure = `Give it a resolveType, or pass your server's typeResolver to protectSchema().`;
      return DenialReason.byError(new MisuseError(`The type of a value of ${type.name} is unknown. ${cure}`));
    });
}
