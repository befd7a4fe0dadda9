import type { InputMember, InputTypeRules } from "./input-rules.js";
import type { FieldRules } from "./model.js";
import { includesRules } from "./rule.js";
import { listDepth } from "../util/list-depth.js";

/** Whether a guard built from `enforced` enforces all of `wanted`, each rule on every path that leads to it. */
export function covers(enforced: FieldRules, wanted: FieldRules): boolean {
  return (
    includesRules(enforced.rules, wanted.rules) &&
    coversMembers(enforced.inputs, wanted.inputs, new Map()) &&
    [...(wanted.items ?? [])].every(([typeName, rules]) => includesRules(enforced.items?.get(typeName), rules)) &&
    [...(wanted.objects ?? [])].every(([typeName, rules]) => includesRules(enforced.objects?.get(typeName), rules)) &&
    includesRules(enforced.parentRules, wanted.parentRules) &&
    wanted.references.every(({ type, own, possibleTypes }) => {
      const known = enforced.references.find((each) => each.type.name === type.name);
      return includesRules(known?.own, own) && includesRules(known?.possibleTypes.flat(), possibleTypes.flat());
    })
  );
}

type Compared = Map<InputTypeRules, Set<InputTypeRules>>;

function coversMembers(enforced: readonly InputMember[], wanted: readonly InputMember[], compared: Compared): boolean {
  return wanted.every(({ definition, rules, inner }) => {
    const known = enforced.find((each) => each.definition.name === definition.name);
    if (known === undefined || !includesRules(known.rules, rules)) return false;
    if (listDepth(known.definition.type) !== listDepth(definition.type)) return false;
    return inner === undefined || (known.inner !== undefined && coversType(known.inner, inner, compared));
  });
}

function coversType(enforced: InputTypeRules, wanted: InputTypeRules, compared: Compared): boolean {
  const partners = compared.get(wanted) ?? new Set();
  if (partners.has(enforced)) return true;
  compared.set(wanted, partners.add(enforced));
  const rulesByValue = new Map(enforced.values?.map(({ name, rules }) => [name, rules]));
  return (
    (wanted.values ?? []).every(({ name, rules }) => includesRules(rulesByValue.get(name), rules)) &&
    coversMembers(enforced.members, wanted.members, compared)
  );
}
