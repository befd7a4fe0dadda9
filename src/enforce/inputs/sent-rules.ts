import { getArgumentValues, valueFromASTUntyped } from "graphql";
import type { FieldNode } from "graphql";
import type { EnumValueRules, InputMember, InputTypeRules } from "../../rules/input-rules.js";
import type { FieldRules } from "../../rules/model.js";
import { hasPolicy, type DeclaredRule } from "../../rules/rule.js";
import { defaultOf } from "../../util/default-of.js";
import { listDepth } from "../../util/list-depth.js";
import { isSameValue } from "../../util/same-value.js";
import { ownValue, SentVariable, type SentRules, type SentVariables } from "./sent-variables.js";

type Found = Map<DeclaredRule, unknown[]>;

/**
 * The rules of the arguments, input fields and enum values that the caller sent.
 *
 * The walk follows the coerced arguments, which are what the resolver acts on. What the caller wrote runs alongside,
 * only to tell a value that was sent from the same value filled in as a default.
 */
export function sentRules(
  inputs: readonly InputMember[],
  args: unknown,
  node: FieldNode | undefined,
  variables: SentVariables,
): SentRules {
  const written = Object.create(null) as Record<string, unknown>;
  for (const { name, value } of node?.arguments ?? []) {
    const matters = inputs.some(({ definition }) => definition.name === name.value);
    if (matters) written[name.value] = valueFromASTUntyped(value, variables);
  }
  const found: Found = new Map();
  walkMembers(inputs, args, written, found);
  return found;
}

/** The same for a field that is selected but has not run yet. */
export function selectedInputRules(
  { field, inputs }: FieldRules,
  node: FieldNode,
  variableValues: Readonly<Record<string, unknown>>,
  variables: () => SentVariables,
): SentRules | undefined {
  if (inputs.length === 0) return undefined;
  let args;
  try {
    args = getArgumentValues(field, node, variableValues);
  } catch {
    // The executor reports arguments that cannot be coerced, and does not run the field.
    return undefined;
  }
  return sentRules(inputs, args, node, variables());
}

function addRule(found: Found, rule: DeclaredRule, values: readonly unknown[]): void {
  const known = found.get(rule) ?? [];
  found.set(rule, known);
  if (hasPolicy(rule)) for (const value of values) known.push(value);
}

function walkMembers(members: readonly InputMember[], object: unknown, written: unknown, found: Found): void {
  for (const { definition, rules, inner } of members) {
    const value = ownValue(object, definition.name);
    if (value === undefined) continue;
    const writtenValue = ownValue(written, definition.name);
    // A caller's view turns a null into the default that it hides.
    const isNull = (writtenValue instanceof SentVariable ? writtenValue.coerced : writtenValue) === null;
    const mayBeDefault = writtenValue === undefined || (isNull && value !== null);
    if (mayBeDefault && isSameValue(value, defaultOf(definition))) continue;
    for (const rule of rules) addRule(found, rule, [value]);
    if (inner !== undefined) walkValue(inner, listDepth(definition.type), value, writtenValue, found);
  }
}

function walkValue(type: InputTypeRules, depth: number, value: unknown, written: unknown, found: Found): void {
  if (written instanceof SentVariable) {
    let walk = written.walks.get(type);
    if (walk === undefined || walk.value !== value) {
      const rules: Found = new Map();
      walkValue(type, depth, value, written.written, rules);
      written.walks.set(type, (walk = { value, rules }));
    }
    for (const [rule, values] of walk.rules) addRule(found, rule, values);
  } else if (depth > 0 && Array.isArray(value)) {
    // A lone value stands for a list of one.
    value.forEach((item, index) => {
      walkValue(type, depth - 1, item, Array.isArray(written) ? written[index] : written, found);
    });
  } else if (type.values === undefined) {
    walkMembers(type.members, value, written, found);
  } else if (value !== null || written !== null) {
    // An enum value's internal value may be null, so a null counts unless it was written as one.
    for (const { rules } of possibleValues(type.values, value, written)) {
      for (const rule of rules) addRule(found, rule, [value]);
    }
  }
}

// Enum values may share an internal value, and a later transform may change them. Where that leaves several, every candidate counts.
function possibleValues(
  values: readonly EnumValueRules[],
  value: unknown,
  written: unknown,
): readonly EnumValueRules[] {
  const byValue = values.filter((each) => isSameValue(each.value, value));
  const candidates = byValue.length > 0 || value === null ? byValue : values;
  const named = candidates.find(({ name }) => name === written);
  return named === undefined ? candidates : [named];
}
