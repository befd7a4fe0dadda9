// Shadow rules are read as if they were in force, into a model of their own. What they add to a field is then taken out.

import type { InputMember, InputTypeRules } from "./input-rules.js";
import { reachableInputRules } from "./input-rules.js";
import { fieldWithRules, type FieldRules } from "./model.js";
import type { DeclaredRule } from "./rule.js";

export function isShadowRule({ origin }: DeclaredRule): boolean {
  return origin.isShadow === true;
}

/** The part of a field's rules that comes from shadow rules, or undefined if none reaches it. */
export function shadowPartOf({ type, field, rules, inputs, items }: FieldRules): FieldRules | undefined {
  const ofItems = [...(items ?? [])]
    .map(([name, all]) => [name, all.filter(isShadowRule)] as const)
    .filter(([, own]) => own.length > 0);
  const hasInputs = inputs.length > 0 && reachableInputRules(inputs).flat().some(isShadowRule);
  if (!rules.some(isShadowRule) && !hasInputs && ofItems.length === 0) return undefined;
  return {
    ...fieldWithRules(type, field, rules.filter(isShadowRule)),
    inputs: hasInputs ? shadowPartOfInputs(inputs, new Map()) : [],
    items: ofItems.length > 0 ? new Map(ofItems) : undefined,
  };
}

function shadowPartOfInputs(
  members: readonly InputMember[],
  copies: Map<InputTypeRules, InputTypeRules>,
): InputMember[] {
  function copyOf(type: InputTypeRules): InputTypeRules {
    let copy = copies.get(type);
    if (copy === undefined) {
      copy = {
        members: [],
        values: type.values?.map((value) => ({ ...value, rules: value.rules.filter(isShadowRule) })),
      };
      // Before its members, which may lead back to it.
      copies.set(type, copy);
      copy.members.push(...shadowPartOfInputs(type.members, copies));
    }
    return copy;
  }
  return members.map(({ definition, rules, inner }) => ({
    definition,
    rules: rules.filter(isShadowRule),
    inner: inner && copyOf(inner),
  }));
}
