// What the model knows of `whenDenied` and `shadow`.
import { fallbackOf, fieldRules, objectRules, takesLiveRules, withholdingRules } from "./access.js";
import { isList, isNonNull, named, namedType, objectsOf, possibleTypes } from "./description.js";
import type { Composite, Field, Schema } from "./description.js";
import { ownErrorReason, type Prediction } from "./execute.js";

/** The kinds of stand-in that the start accepts for a field. */
export function standInsFor(schema: Schema, type: Composite, field: Field): ("null" | "function")[] {
  const mayBeRefused = (returned: Composite) =>
    objectRules(schema, returned).length + withholdingRules(schema, returned, "withheld item").length > 0;
  const canBeDenied =
    fieldRules(schema, type, field).length > 0 ||
    takesLiveRules(schema, type, field) ||
    (!isList(field.type) && possibleTypes(schema, namedType(field.type)).some(mayBeRefused));
  if (!canBeDenied) return [];
  return isNonNull(field.type) || type.name === "Mutation" ? ["function"] : ["null", "function"];
}

/** Whether the stand-ins and shadow rules still fit the schema, as they may not while a case shrinks. */
export const hasValidRollout = (schema: Schema) =>
  (schema.shadow?.types ?? []).every(({ name }) => named(schema.composites, name)) &&
  (schema.whenDenied ?? []).every(({ typeName, fieldName, gives }) => {
    const type = named(objectsOf(schema), typeName);
    const field = type && named(type.fields, fieldName);
    return field !== undefined && standInsFor(schema, type!, field).includes(gives);
  });

/** The schema with its shadow rules moved into force. */
export function withShadowInForce({ shadow, ...schema }: Schema): Schema {
  if (shadow === undefined) return schema;
  const marksOf = (type: Composite) =>
    shadow.types.flatMap(({ name, says }) => (name === type.name ? { says, spelling: "directive" as const } : []));
  return {
    ...schema,
    composites: schema.composites.map((type) => ({ ...type, marks: [...type.marks, ...marksOf(type)] })),
    rules: [...schema.rules, ...shadow.rules],
    fallbackRules: [...schema.fallbackRules, ...shadow.fallbackRules],
  };
}

/** Whether a field's fallback rule gives way to a shadow rule, once that is in force. */
export function losesFallback(today: Schema, inForce: Schema, coordinate: string) {
  const [typeName, fieldName] = coordinate.split(".");
  const [before, after] = [today, inForce].map((schema) => {
    const type = named(schema.composites, typeName!)!;
    return fallbackOf(schema, type, named(type.fields, fieldName!)!);
  });
  return before !== undefined && before !== after;
}

const fieldPathOf = (path: string) => path.replace(/(\/\d+)+$/, "");

/** The fields that run today, and that would be denied with the shadow rules in force. */
export function newlyDenied(today: Prediction, inForce: Prediction) {
  // A fallback's `after` policy may deny a whole list today. Its items are then lost already, whatever takes its place.
  const failsToday = (path: string) => today.failures.some((failure) => failure.path === path);
  const isNew = (path: string) =>
    today.resolvers.has(fieldPathOf(path)) && !failsToday(path) && !failsToday(fieldPathOf(path));
  return inForce.failures
    .filter(({ path, reasons }) => !reasons.includes(ownErrorReason) && isNew(path))
    .map(({ path }) => ({ path: fieldPathOf(path), coordinate: today.coordinates.get(fieldPathOf(path))! }));
}
