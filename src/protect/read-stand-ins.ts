import { isNonNullType, type GraphQLSchema } from "graphql";
import type { StandIn } from "../enforce/guard.js";
import { hideDelegatedParent } from "../interop/stitching/delegated-data.js";
import type { Field } from "../rules/declarations.js";
import { matchFields, patternCandidates } from "../rules/match-pattern.js";
import type { FieldRules, RuleModel } from "../rules/model.js";
import { refusedItemOf } from "../rules/object-rules.js";
import { patternSite } from "../rules/parse-rule.js";
import type { Problems } from "../rules/problems.js";
import { readOption } from "../rules/read-option.js";
import { describeValue } from "../util/describe-value.js";
import { listDepth } from "../util/list-depth.js";
import { didYouMean } from "../util/near-match.js";

const SHAPE = { name: "whenDenied", expected: `a plain object such as { "Employee.salary": null }` };

/** Checks the `whenDenied` option. Gives the stand-in of each field that has one. */
export function readStandIns(
  schema: GraphQLSchema,
  given: unknown,
  model: RuleModel,
  takesLiveRules: (field: Field) => boolean,
  problems: Problems,
): Map<Field, StandIn> {
  const standIns = new Map<Field, StandIn>();
  const option = readOption(SHAPE, given, problems);
  if (option === undefined) return standIns;
  const deniable = new Map(
    model.fields.filter((each) => canBeDenied(each) || takesLiveRules(each.field)).map((each) => [each.field, each]),
  );
  for (const [pattern, value] of Object.entries(option)) {
    const report = (message: string): void => problems.add({ coordinate: patternSite("whenDenied", pattern) }, message);
    if (value !== null && typeof value !== "function") {
      report(`Expected null or a function, but got ${describeValue(value)}. For a fixed value, write () => value.`);
    }
    const fields = matchFields(schema, pattern)?.map(({ field }) => field);
    const matched = fields?.flatMap((field) => deniable.get(field) ?? []) ?? [];
    if (matched.length === 0) report(whyNoMatch(schema, pattern, fields));
    for (const rules of matched.filter(({ field }) => !standIns.has(field))) {
      const problem = placeProblem(schema, rules, value === null);
      if (problem !== undefined) report(problem);
      standIns.set(rules.field, hideDelegatedParent(value as StandIn));
    }
  }
  return standIns;
}

// A refused input or item of a list is not a denial of the field.
function canBeDenied({ field, rules, items, objects }: FieldRules): boolean {
  if (rules.length > 0) return true;
  return listDepth(field.type) === 0
    ? (items ?? objects) !== undefined
    : objects !== undefined && refusedItemOf(field) === "denial";
}

function whyNoMatch(schema: GraphQLSchema, pattern: string, fields: readonly Field[] | undefined): string {
  if (fields === undefined)
    return `A pattern here is Type.field, with "*" for any part of a name. For a whole type, write Type.*.`;
  if (fields.length > 0) return "It matches no field that can be denied. Give the field a rule, or remove this entry.";
  return `The pattern matches nothing in the schema.${didYouMean(pattern, patternCandidates(schema, pattern)) || " Correct it or remove it."}`;
}

function placeProblem(
  schema: GraphQLSchema,
  { coordinate, type, field }: FieldRules,
  isNull: boolean,
): string | undefined {
  if (type === schema.getSubscriptionType()) {
    return `${coordinate} is a subscription, whose denial must end its stream. Leave it out of the pattern.`;
  }
  if (!isNull) return undefined;
  if (isNonNullType(field.type))
    return `${coordinate} cannot be null. Give a function that returns a value, or make the field nullable.`;
  if (type !== schema.getMutationType()) return undefined;
  return `${coordinate} is a mutation, where null would pass for a write that was done. Give a function that returns a value which says no.`;
}
