import type { GraphQLSchema } from "graphql";
import { guardsOf, intactGuardsOf, progressOf, settingsOf } from "../enforce/installed-guards.js";
import { subschemaGuardFor } from "../interop/stitching/upstream.js";
import { objectFieldsOf, type Field } from "../rules/declarations.js";
import { keepModel, modelOf } from "../rules/kept-model.js";
import { isGuarded } from "../rules/model.js";
import { Problems } from "../rules/problems.js";
import { subschemasOf } from "../rules/subschemas.js";
import { covers } from "../rules/covers.js";
import { installGuards } from "./install-guards.js";
import { chooseGuards } from "./choose-guards.js";

/**
 * For the schema that is really served. Throws unless every rule has its guard. Then it installs, in place, the guards
 * that a later tool displaced in its copy, and those that a gateway takes over from its protected subschemas.
 */
export function ensureGuarded(schema: GraphQLSchema): void {
  if (progressOf(schema).isCheckedForServing) return;
  ensureSubschemasGuarded(schema);
  const model = modelOf(schema);
  const problems = new Problems();
  const chosen = chooseGuards(schema, model, problems, (field, isDelegated) =>
    isDelegated ? subschemaGuardFor(field, model) : undefined,
  );
  for (const rules of model.fields.filter(isGuarded)) {
    if (chosen.get(rules)?.guards.some((guard) => covers(guard.field, rules))) continue;
    problems.add(
      { coordinate: rules.coordinate, node: rules.field.astNode },
      "Nothing enforces its rules. Call protectSchema() on the finished schema, and serve the schema that it returns.",
    );
  }
  problems.throwIfAny();
  // `protectSchema` has given the warnings of a schema that it returned.
  if (settingsOf(schema) === undefined) problems.logWarnings();
  installGuards(schema, model, settingsOf(schema), chosen);
  keepModel(schema, model);
  progressOf(schema).isCheckedForServing = true;
}

/** A gateway relies on the guards of its subschemas, so it puts back any that a tool has displaced there. */
export function ensureSubschemasGuarded(gateway: GraphQLSchema): void {
  const isDisplaced = (field: Field): boolean => guardsOf(field).length > 0 && intactGuardsOf(field) === undefined;
  for (const { schema } of subschemasOf(gateway)) if (objectFieldsOf(schema).some(isDisplaced)) ensureGuarded(schema);
}
