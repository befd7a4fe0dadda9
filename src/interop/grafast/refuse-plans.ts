import { getNamedType, isCompositeType } from "graphql";
import type { Field } from "../../rules/declarations.js";
import type { FieldRules, RuleModel } from "../../rules/model.js";
import { Problems } from "../../rules/problems.js";

/** Grafast runs the plans of a whole operation before any resolver, and so before any guard. */
export function refusePlans(
  { fields, declarations }: RuleModel,
  isDelegated: (field: FieldRules) => boolean,
  problems: Problems,
): void {
  const planned = fields.find((rules) => hasPlan(rules.field) && !isDelegated(rules));
  if (planned === undefined || declarations.allRules().length === 0) return;
  problems.add(
    { coordinate: planned.coordinate, node: planned.field.astNode },
    "It has a Grafast plan, which runs before any permission is checked. Check access in the plans, or with " +
      "PostgreSQL's row security, and remove the rules from this schema.",
  );
}

// `extensions.grafast` is the public way to give Grafast anything, so any function there counts, whatever its key. Those
// of scalars, enums and input types only convert values, or serve the plan of a field.
function hasPlan(field: Field): boolean {
  const type = getNamedType(field.type);
  return holdsFunction(field) || field.args.some(holdsFunction) || (isCompositeType(type) && holdsFunction(type));
}

function holdsFunction({ extensions: { grafast } }: { extensions: Readonly<Record<string, unknown>> }): boolean {
  return (
    grafast != null && [grafast, ...(Object.values(grafast) as unknown[])].some((each) => typeof each === "function")
  );
}
