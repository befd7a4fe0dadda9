// What the text of an operation tells of the guards that it will meet. Each is worked out once for a document.

import { getNamedType, isAbstractType, Kind } from "graphql";
import type { DocumentNode, GraphQLSchema, OperationDefinitionNode } from "graphql";
import type { Guard } from "../enforce/guard.js";
import { guardsOf } from "../enforce/installed-guards.js";
import { selectedFields, type SelectedField, type Selection } from "../enforce/selection/selected-fields.js";
import type { Field } from "../rules/declarations.js";
import { perSchema } from "../util/per-schema.js";
import { perDocument } from "./per-document.js";

type Question = (schema: GraphQLSchema, document: DocumentNode, operation: OperationDefinitionNode) => boolean;

/** Whether some variables and some data lead it to a guard. */
export const mayMeetGuard = askedOnce((selection) => hasGuard(selectedFields(selection), () => true));

/** Whether it selects a field that has a rule, under no condition on a variable or on the type of a result. */
export const selectsRule = askedOnce((selection) =>
  hasGuard(selectedFields(selection, returnsOneOfSeveralTypes, "skip"), hasRule),
);

function askedOnce(answer: (selection: Selection) => boolean): Question {
  const answersFor = perSchema(() => perDocument(() => new Map<OperationDefinitionNode, boolean>()));
  return (schema, document, operation) => {
    const answers = answersFor(schema)(document);
    if (!answers.has(operation)) {
      const fragments = document.definitions.filter((each) => each.kind === Kind.FRAGMENT_DEFINITION);
      answers.set(operation, answer({ schema, fragments, operation, variableValues: {} }));
    }
    return answers.get(operation) === true;
  };
}

function hasGuard(selected: Iterable<SelectedField>, counts: (guard: Guard) => boolean): boolean {
  try {
    for (const { field } of selected) if (guardsOf(field).some(counts)) return true;
    return false;
  } catch {
    // Its fragments hand on too many arguments to follow.
    return true;
  }
}

function returnsOneOfSeveralTypes({ type }: Field): boolean {
  return isAbstractType(getNamedType(type));
}

function hasRule({ field, liveRules }: Guard): boolean {
  return field.rules.length > 0 || field.parentRules.length > 0 || liveRules !== undefined;
}
