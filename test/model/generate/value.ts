import { versionInfo } from "graphql";
import { isList, isNonNull, itemType, named, namedType } from "../description.js";
import type { Input, Operation, Schema, TypeRef, Value } from "../description.js";
import { coerce } from "../inputs.js";
import { fingerprint } from "../world.js";
import type { Dice } from "./dice.js";

interface Scope {
  dice: Dice;
  schema: Schema;
  /** Where new variables go. Without it the value is a constant. */
  variables?: Operation["variables"];
  inVariable?: boolean;
}

function drawVariable({ dice, schema, variables }: Scope, type: TypeRef, depth: number) {
  const earlier = variables!.find((variable) => variable.type === type);
  if (earlier && dice.chance(30)) return { variable: earlier.name };
  const constant = () => drawValue({ dice, schema, inVariable: true }, type, depth);
  const fallback = dice.chance(25) ? constant() : undefined;
  const required = isNonNull(type) && fallback === undefined;
  const name = `v${variables!.length}`;
  variables!.push({ name, type, default: fallback, provided: required || dice.chance(65) ? constant() : undefined });
  return { variable: name };
}

export function drawFields(scope: Scope, inputs: Input[], depth: number) {
  const { dice, schema } = scope;
  const fields: Record<string, Value> = {};
  for (const input of inputs) {
    const required = isNonNull(input.type) && input.default === undefined;
    if (!required && (depth <= 0 || dice.chance(40))) continue;
    const value = drawValue(scope, input.type, depth - 1);
    // On graphql 16 a default that is sent inside a variable cannot be told from one that was filled in.
    const print = (one: Value) => fingerprint(coerce(schema, input.type, one));
    const isDefault = scope.inVariable && input.default !== undefined && print(value) === print(input.default);
    if (isDefault && versionInfo.major < 17) continue;
    fields[input.name] = value;
  }
  return fields;
}

export function drawValue(scope: Scope, type: TypeRef, depth: number): Value {
  const { dice } = scope;
  if (scope.variables && dice.chance(25)) return drawVariable(scope, type, depth);
  if (!isNonNull(type) && dice.chance(10)) return null;
  if (isList(type)) {
    // A lone item stands for a list of one.
    if (!isList(itemType(type)) && dice.chance(15)) return drawNamed(scope, namedType(type), depth);
    return dice.times(0, depth > 0 ? 3 : 1, () => drawValue(scope, itemType(type), depth));
  }
  return drawNamed(scope, namedType(type), depth);
}

function drawNamed(scope: Scope, name: string, depth: number): Value {
  const { dice, schema } = scope;
  if (name === "Int") return dice.int(0, 4);
  const values = named(schema.enums, name)?.values;
  if (values) return dice.pick(values).name;
  const { oneOf, fields } = named(schema.inputs, name)!;
  if (!oneOf) return drawFields(scope, fields, depth);
  const chosen = depth > 0 ? dice.pick(fields) : fields[0]!;
  return { [chosen.name]: drawValue(scope, `${chosen.type}!`, depth - 1) };
}
