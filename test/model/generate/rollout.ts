import { objectsOf, type Rule, type Schema } from "../description.js";
import { standInsFor, withShadowInForce } from "../rollout.js";
import { mistakesIn } from "../start-up.js";
import type { Dice } from "./dice.js";
import { drawCoordinates, permissions } from "./rules.js";

/** Only shadow rules name these, so that their questions are not counted as those of real rules. */
const shadowPolicies = [
  { name: "shadowCaller", form: "caller", async: false },
  { name: "shadowBefore", form: "before", async: false },
  { name: "shadowBeforeAsync", form: "before", async: true },
] as const;

/** A copy of the schema that may have stand-ins or shadow rules, and policies that say what they need. */
export function drawRollout(dice: Dice, drawn: Schema): Schema {
  const schema = { ...drawn, hasNeeds: dice.chance(15) };
  if (dice.chance(20)) return withShadow(dice, schema);
  if (dice.chance(75)) return schema;
  const whenDenied = objectsOf(schema).flatMap((type) =>
    type.fields.flatMap((field) => {
      const kinds = standInsFor(schema, type, field);
      return kinds.length > 0 && dice.chance(50)
        ? { typeName: type.name, fieldName: field.name, gives: dice.pick(kinds) }
        : [];
    }),
  );
  return { ...schema, whenDenied };
}

function withShadow(dice: Dice, real: Schema): Schema {
  const shadow: NonNullable<Schema["shadow"]> = { rules: [], fallbackRules: [], types: [] };
  const schema = { ...real, policies: [...real.policies, ...shadowPolicies], shadow };
  function attempt<T>(list: T[], item: T) {
    list.push(item);
    if (!mistakesIn(withShadowInForce(schema)).next().done) list.pop();
  }
  const drawRule = () =>
    dice.pick<Rule>([
      { name: dice.pick(permissions) },
      { anyOf: dice.some(permissions, 1, 3) },
      { authenticated: true },
      { policy: dice.pick(shadowPolicies).name },
      { name: dice.pick(permissions), orPolicy: dice.pick(shadowPolicies).name },
    ]);
  const entry = (pattern: string) => ({
    pattern,
    says: dice.chance(15) ? ("deny" as const) : [drawRule()],
    asFunction: false,
  });

  for (const pattern of new Set(dice.times(0, 3, () => drawCoordinates(dice, schema.composites, 10))))
    attempt(shadow.rules, entry(pattern));
  if (dice.chance(50)) attempt(shadow.rules, entry(`input ${drawCoordinates(dice, schema.inputs, 30)}`));
  if (schema.fallbackRules.length === 0 && dice.chance(40))
    attempt(shadow.fallbackRules, entry(drawCoordinates(dice, objectsOf(schema), 70)));
  for (const { name } of dice.some(schema.composites, 0, 2)) attempt(shadow.types, { name, says: drawRule() });
  return schema;
}
