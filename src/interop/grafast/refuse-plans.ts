import { isCompositeType } from "graphql";
import type { Resolver } from "../../enforce/guard.js";
import type { Field } from "../../rules/declarations.js";
import type { FieldRules, RuleModel } from "../../rules/model.js";
import { Problems } from "../../rules/problems.js";

const PLANNED =
  "has a Grafast plan, which runs before any permission is checked. Check access in the plans, or with " +
  "PostgreSQL's row security, and remove the rules from this schema.";

/** Grafast runs the plans of a whole operation before any resolver, and so before any guard. */
export function refusePlans(
  { fields, declarations }: RuleModel,
  isDelegated: (field: FieldRules) => boolean,
  problems: Problems,
): void {
  const planned = fields.find((rules) => hasPlan(rules.field) && !isDelegated(rules));
  if (planned === undefined || declarations.allRules().length === 0) return;
  problems.add({ coordinate: planned.coordinate, node: planned.field.astNode }, `It ${PLANNED}`);
}

/**
 * For a plan that the start did not see. A guard withholds what one has read, but cannot undo a write, so the mutation
 * must not seem to work for anyone. Only Grafast's `info` inherits its properties, and a plan's result replaces the root.
 */
export function refusePlannedWrite(guarded: Resolver): Resolver {
  return (parent, args, context, info) => {
    const isOfGrafast = !Object.hasOwn(info, "fieldName") && "fieldName" in info;
    if (!isOfGrafast || parent === info.rootValue) return guarded(parent, args, context, info);
    throw new Error(`${info.parentType.name}.${info.fieldName} ${PLANNED}`);
  };
}

// `extensions.grafast` is the public way to give Grafast anything, so any function there counts, whatever its key. Those
// of scalars, enums and input types only convert values, or serve the plan of a field.
function hasPlan(field: Field): boolean {
  // Quicker than getNamedType, which would show in the start of a large schema.
  let { type } = field;
  while ("ofType" in type) type = type.ofType;
  return holdsFunction(field) || field.args.some(holdsFunction) || (holdsFunction(type) && isCompositeType(type));
}

function holdsFunction({ extensions: { grafast } }: { extensions: Readonly<Record<string, unknown>> }): boolean {
  return (
    grafast != null && [grafast, ...(Object.values(grafast) as unknown[])].some((each) => typeof each === "function")
  );
}
