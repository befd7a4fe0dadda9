import type { FieldRules, RuleModel } from "../../rules/model.js";
import { Problems } from "../../rules/problems.js";

/** Grafast runs the plans of a whole operation before any resolver, and so before any guard. */
export function refusePlans(
  { fields, declarations }: RuleModel,
  isDelegated: (field: FieldRules) => boolean,
  problems: Problems,
): void {
  const planned = fields.find((rules) => {
    const { plan, subscribePlan } = (rules.field.extensions.grafast ?? {}) as {
      plan?: unknown;
      subscribePlan?: unknown;
    };
    return (plan ?? subscribePlan) !== undefined && !isDelegated(rules);
  });
  if (planned === undefined || declarations.allRules().length === 0) return;
  problems.add(
    { coordinate: planned.coordinate, node: planned.field.astNode },
    "It has a Grafast plan, which runs before any permission is checked. Check access in the plans, or with " +
      "PostgreSQL's row security, and remove the rules from this schema.",
  );
}
