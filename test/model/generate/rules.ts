import { emptyStore, isInSdl, objectsOf } from "../description.js";
import type { LiveStore, Pattern, Place, Policy, Rule, Schema, Spelling } from "../description.js";
import { mistakesIn } from "../start-up.js";
import type { Dice } from "./dice.js";

export const permissions = ["post:read", "post:write", "post:read:all", "user:read", "admin"];

const policies = (["caller", "before", "object", "filter", "after"] as const).flatMap((form): Policy[] => [
  { name: form, form, async: false },
  { name: `${form}Async`, form, async: true },
]);

export interface RuleOptions {
  /** Writes every rule as a directive, so that `printSchema` shows them all. */
  sdlOnly?: boolean;
  /** Keeps one rule that must stop the start, if one is drawn. */
  mistake?: boolean;
}

const objectPolicies = policies.filter(({ form }) => form === "object");
const otherPolicies = policies.filter(({ form }) => form !== "object");

/** An object policy is a mistake anywhere but on a type, so it is seldom drawn unless `objectChance` says so. */
function drawRule(dice: Dice, overrideChance: number, objectChance = 3): Rule {
  const rule: Rule = {};
  const policy = () => dice.pick(dice.chance(objectChance) ? objectPolicies : otherPolicies).name;
  const asks = dice.pick(["name", "name", "name", "anyOf", "anyOf", "authenticated", "policy", "policy"]);
  if (asks === "name") rule.name = dice.pick(permissions);
  if (asks === "anyOf") rule.anyOf = dice.some(permissions, 1, 3);
  if (asks === "authenticated" || dice.chance(10)) rule.authenticated = true;
  if (asks === "policy" || dice.chance(15)) rule.policy = policy();
  if ((rule.name ?? rule.anyOf) && dice.chance(25)) rule.orPolicy = policy();
  if (dice.chance(overrideChance)) rule.override = true;
  return rule;
}

const blur = (dice: Dice, name: string) =>
  dice.pick([name, name, "*", `${name.slice(0, 3)}*`, `*${name.at(-1)}`, `${name[0]}*${name.at(-1)}`]);

export function drawCoordinates(dice: Dice, types: { name: string; fields: Place[] }[], allFieldsChance: number) {
  const type = dice.pick(types);
  const field = dice.chance(5) ? "get" : dice.pick(type.fields).name;
  return `${blur(dice, type.name)}.${dice.chance(allFieldsChance) ? "*" : blur(dice, field)}`;
}

function drawPattern(dice: Dice, schema: Schema, fallback: boolean): Pattern {
  const isOfInputs = dice.chance(fallback ? 2 : 30);
  const types = isOfInputs ? schema.inputs : fallback ? objectsOf(schema) : schema.composites;
  const word = dice.pick(["deny", "public", undefined, undefined, undefined]);
  return {
    pattern: (isOfInputs ? "input " : "") + drawCoordinates(dice, types, fallback ? 50 : 0),
    says: word ?? dice.times(1, 2, () => drawRule(dice, fallback ? 0 : 10)),
    asFunction: dice.chance(20),
  };
}

/** A type alone stands for all its fields. */
function drawLivePattern(dice: Dice, schema: Schema) {
  const pattern = drawCoordinates(dice, schema.composites, 50);
  return dice.chance(50) ? pattern.replace(/\.\*$/, "") : pattern;
}

/** What an operator may have stored. It also names fields that take no live rules. */
export function drawStore(dice: Dice, schema: Schema): LiveStore {
  if (schema.liveOn.length === 0) return emptyStore;
  const drawLiveRule = () =>
    dice.pick<Rule>([
      { name: dice.pick(permissions) },
      { anyOf: dice.some(permissions, 1, 3) },
      { authenticated: true },
    ]);
  const patterns = new Set(dice.times(0, 3, () => drawLivePattern(dice, schema)));
  return {
    rules: Array.from(patterns, (pattern) => ({
      pattern,
      says: dice.chance(30) ? "deny" : dice.times(1, 2, drawLiveRule),
      asFunction: false,
    })),
    answers: dice.pick(dice.chance(12) ? ["throws", "rejects"] : ["at once", "at once", "later"]),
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
  // Most rules name no policy, so some types get one that does.
  for (const type of dice.some(schema.composites.slice(0, -2), 0, 2)) {
    let says = drawRule(dice, 0, 65);
    while (!says.policy && !says.orPolicy) says = drawRule(dice, 0, 65);
    attempt(type.marks, { says, spelling: spelling("extend type") });
  }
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
  for (const name of dice.some(["code:only", "admin", "two words"], 0, 1)) attempt(schema.permissions, name);
  for (let count = dice.pick([0, 0, 0, 1, 2]); count > 0; count--)
    attempt(schema.liveOn, drawLivePattern(dice, schema));
  return { ...schema, reportDenials: dice.chance(35) ? "once" : "each" };
}
