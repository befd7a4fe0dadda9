import { isInSdl, objectsOf } from "../description.js";
import type { Pattern, Place, Policy, Rule, Schema, Spelling } from "../description.js";
import { mistakesIn } from "../start-up.js";
import type { Dice } from "./dice.js";

export const permissions = ["post:read", "post:write", "post:read:all", "user:read", "admin"];

const policies = (["before", "after", "filter"] as const).flatMap((form): Policy[] => [
  { name: form, form, async: false },
  { name: `${form}Async`, form, async: true },
]);

export interface RuleOptions {
  /** Writes every rule as a directive, so that `printSchema` shows them all. */
  sdlOnly?: boolean;
  /** Keeps one rule that must stop the start, if one is drawn. */
  mistake?: boolean;
}

function drawRule(dice: Dice, overrideChance: number): Rule {
  const rule: Rule = {};
  const policy = () => dice.pick(policies).name;
  const asks = dice.pick(["name", "name", "name", "anyOf", "anyOf", "authenticated", "policy", "policy"]);
  if (asks === "name") rule.name = dice.pick(permissions);
  if (asks === "anyOf") rule.anyOf = dice.some(permissions, 1, 3);
  if (asks === "authenticated" || dice.chance(10)) rule.authenticated = true;
  if (asks === "policy" || dice.chance(15)) rule.policy = policy();
  if ((rule.name ?? rule.anyOf) && dice.chance(25)) rule.orPolicy = policy();
  if (dice.chance(overrideChance)) rule.override = true;
  return rule;
}

function drawPattern(dice: Dice, schema: Schema, fallback: boolean): Pattern {
  const type = dice.pick(fallback ? objectsOf(schema) : schema.composites);
  const blur = (name: string) =>
    dice.pick([name, name, "*", `${name.slice(0, 3)}*`, `*${name.at(-1)}`, `${name[0]}*${name.at(-1)}`]);
  const field = dice.chance(5) ? "get" : dice.pick(type.fields).name;
  const word = dice.pick(["deny", "public", undefined, undefined, undefined]);
  return {
    pattern: `${blur(type.name)}.${fallback && dice.chance(50) ? "*" : blur(field)}`,
    says: word ?? dice.times(1, 2, () => drawRule(dice, fallback ? 0 : 10)),
    asFunction: dice.chance(20),
  };
}

/** A copy of the schema with more rules. They are tried one at a time, and those that are mistakes are left out. */
export function drawRules(dice: Dice, shape: Schema, { sdlOnly = false, mistake = false }: RuleOptions = {}): Schema {
  const schema = { ...structuredClone(shape), policies };
  let spoilt = false;
  function attempt<T>(list: T[], item: T) {
    if (spoilt) return;
    list.push(item);
    if (mistakesIn(schema).next().done) return;
    if (mistake && dice.chance(25)) spoilt = true;
    else list.pop();
  }
  function spelling(...more: Spelling[]) {
    const spellings: Spelling[] = ["directive", "directive", "extensions.directives", ...more];
    return dice.pick(sdlOnly ? spellings.filter(isInSdl) : spellings);
  }

  function guard(places: Place[], most: number, overrideChance: number, ...more: Spelling[]) {
    for (const place of dice.some(places, 0, most)) {
      for (let count = dice.pick([1, 1, 1, 2]); count > 0; count--) {
        attempt(place.marks, { says: drawRule(dice, overrideChance), spelling: spelling(...more) });
      }
    }
  }
  const objectFields = objectsOf(schema).flatMap((type) => type.fields);
  const fields = schema.composites.flatMap((type) => type.fields);
  const args = fields.flatMap((field) => field.args);
  const inputFields = schema.inputs.flatMap((type) => type.fields);
  const enumValues = schema.enums.flatMap((type) => type.values);

  for (const place of [...dice.some(fields, 0, 2), ...dice.some(objectsOf(schema), 0, 1)]) {
    if (place.marks.length === 0) attempt(place.marks, { says: "public", spelling: spelling() });
  }
  guard(schema.composites, 3, 3, "extend type", "extend type");
  guard(objectFields, 7, 15, "withPermission");
  guard(
    fields.filter((field) => !objectFields.includes(field)),
    2,
    15,
  );
  guard(args, 8, 3);
  guard(inputFields, 3, 3);
  guard(enumValues, 2, 3);
  if (sdlOnly) return schema;

  for (const list of [schema.rules, schema.fallbackRules].filter(() => dice.chance(45))) {
    for (const drawn of dice.times(1, 3, () => drawPattern(dice, schema, list === schema.fallbackRules))) {
      if (!list.some(({ pattern }) => pattern === drawn.pattern)) attempt(list, drawn);
    }
  }
  return { ...schema, reportDenials: dice.chance(35) ? "once" : "each" };
}
