import { inspect, isDeepStrictEqual } from "node:util";
import { getNamedType, isEnumType, isInputObjectType, isNonNullType } from "graphql";
import type { GraphQLArgument, GraphQLInputField, GraphQLInputType, GraphQLSchema } from "graphql";
import { ownTypes } from "../../../rules/declarations.js";
import { defaultOf } from "../../../util/default-of.js";
import { listDepth } from "../../../util/list-depth.js";
import type { RuleModel } from "../../../rules/model.js";

type Input = GraphQLArgument | GraphQLInputField;

/** What a resolver gets, with no rule asked, for an argument or input field that the caller leaves out. */
export interface Default {
  readonly text: string;
  /** The coordinates of the input fields and enum values in it. */
  readonly sets: readonly string[];
}

/** By coordinate. An optional input with no default has no entry. */
export type Defaults = ReadonlyMap<string, Default | "required">;

export function defaultsOf(schema: GraphQLSchema, model: RuleModel): Defaults {
  const defaults = new Map<string, Default | "required">();
  const add = (coordinate: string, input: Input): void => {
    const value = defaultOf(input);
    if (value !== undefined) {
      const sets = new Set<string>();
      defaults.set(coordinate, { text: spell(value, input.type, sets), sets: [...sets] });
    } else if (isNonNullType(input.type)) {
      defaults.set(coordinate, "required");
    }
  };
  for (const { coordinate, field } of model.fields) {
    for (const argument of field.args) add(`${coordinate}(${argument.name}:)`, argument);
  }
  for (const type of ownTypes(schema).filter(isInputObjectType)) {
    for (const field of Object.values(type.getFields())) add(`${type.name}.${field.name}`, field);
  }
  return defaults;
}

/** The same text for the same value, however it was written. A field at its own default is not set. */
function spell(value: unknown, type: GraphQLInputType, sets: Set<string>, depth = listDepth(type)): string {
  if (value === null) return "null";
  if (depth > 0) {
    const items: unknown[] = Array.isArray(value) ? value : [value];
    return `[${items.map((item) => spell(item, type, sets, depth - 1)).join(", ")}]`;
  }
  const named = getNamedType(type);
  if (isInputObjectType(named)) {
    const fields = Object.values(named.getFields()).flatMap((field) => {
      const inner = Object.hasOwn(value as object, field.name)
        ? (Reflect.get(value as object, field.name) as unknown)
        : undefined;
      if (inner === undefined || isDeepStrictEqual(inner, defaultOf(field))) return [];
      sets.add(`${named.name}.${field.name}`);
      return `${field.name}: ${spell(inner, field.type, sets)}`;
    });
    return `{${fields.sort().join(", ")}}`;
  }
  // Enum values may share an internal value, and then it stands for them all.
  const names = (isEnumType(named) ? named.getValues() : [])
    .filter((each) => isDeepStrictEqual(each.value, value))
    .map(({ name }) => name);
  for (const name of names) sets.add(`${named.name}.${name}`);
  const whole = { depth: null, maxArrayLength: null, maxStringLength: null, breakLength: Infinity, compact: true };
  return names.sort().join("/") || inspect(value, { ...whole, sorted: true });
}
