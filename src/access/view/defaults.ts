import { getNamedType, isEnumType, isInputObjectType, isListType, isNonNullType, isScalarType } from "graphql";
import type { GraphQLInputType, GraphQLNamedType } from "graphql";
import { ownValue } from "../../enforce/inputs/sent-variables.js";
import { ownTypes, type Field } from "../../rules/declarations.js";
import { defaultOf } from "../../util/default-of.js";
import { perSchema } from "../../util/per-schema.js";
import type { Hidden, Input } from "./elements.js";

/** Whether a default names a hidden enum value or input field. The view leaves it out, and execution still applies it. */
export function hidesDefault(input: Input, hidden: Hidden): boolean {
  const value = defaultOf(input);
  return value != null && !isScalarType(getNamedType(input.type)) && namesHidden(value, input.type, hidden);
}

/** Whether an input must lose its `!` with its default, so that callers can still leave it out. */
export function becomesNullable(input: Input, hidden: Hidden): boolean {
  return isNonNullType(input.type) && hidesDefault(input, hidden);
}

/** The inputs of a schema that could become nullable. */
export const nonNullDefaults = perSchema((schema): Input[] =>
  [...ownTypes(schema).flatMap(inputsOf), ...schema.getDirectives().flatMap(({ args }) => args)].filter(
    (input) => isNonNullType(input.type) && defaultOf(input) !== undefined,
  ),
);

function inputsOf(type: GraphQLNamedType): readonly Input[] {
  if (isInputObjectType(type)) return Object.values(type.getFields());
  return "getFields" in type ? Object.values<Field>(type.getFields()).flatMap(({ args }) => args) : [];
}

function namesHidden(value: unknown, type: GraphQLInputType, hidden: Hidden): boolean {
  if (value === null || value === undefined) return false;
  if (isNonNullType(type)) return namesHidden(value, type.ofType, hidden);
  if (isListType(type)) {
    const items: unknown[] = Array.isArray(value) ? value : [value];
    return items.some((item) => namesHidden(item, type.ofType, hidden));
  }
  if (isEnumType(type)) return type.getValues().some((each) => each.value === value && hidden.has(each));
  if (!isInputObjectType(type)) return false;
  return Object.values(type.getFields()).some((field) => {
    const inner = ownValue(value, field.name);
    return inner !== undefined && (hidden.has(field) || namesHidden(inner, field.type, hidden));
  });
}
