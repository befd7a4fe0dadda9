import type { GraphQLSchema } from "graphql";
import type { Guard } from "../enforce/guard.js";
import { guardsOf, type FieldPlan } from "../enforce/installed-guards.js";
import type { FieldRules, RuleModel } from "../rules/model.js";
import { Problems } from "../rules/problems.js";
import { delegates } from "../util/delegation.js";
import { checkBatches } from "./check-batches.js";
import { checkExecutor } from "./check-executor.js";
import { checkPolicies } from "./check-policies.js";
import { covers } from "./covers.js";
import { checkDelegatedPolicies, checkSubschemaRules, policiesAt, upstreamReader } from "./gateway.js";
import { decidesAlike } from "./read-settings.js";

/** For each field that has guards, or is delegated. */
export type Plans = ReadonlyMap<FieldRules, FieldPlan>;

/** What a field's new guard is to decide with, or undefined if it gets none. */
type NewGuard = (field: FieldRules, isDelegated: boolean) => Pick<Guard, "settings" | "liveRules"> | undefined;

/** Works out the guards of each field, and reports what would keep them from enforcing its rules. */
export function planGuards(schema: GraphQLSchema, model: RuleModel, problems: Problems, newGuard: NewGuard): Plans {
  const upstreamOf = upstreamReader(schema);
  const plans = new Map<FieldRules, FieldPlan>();
  const delegated: Guard[] = [];
  for (const field of model.fields) {
    const isDelegated = delegates(field.field);
    const upstream = upstreamOf(field);
    // Metadata that came with a subschema's field tells of guards that the subschema goes on running.
    const isGuardedUpstream = isDelegated && upstream?.every((guards) => guards.length > 0) === true;
    let guards = isGuardedUpstream ? [] : guardsOf(field.field);

    const wanted = newGuard(field, isDelegated);
    if (wanted !== undefined) {
      const { settings, liveRules } = wanted;
      const guard = { field, settings, policies: policiesAt(field, settings, upstream), liveRules };
      if (model.withPolicies.length > 0) checkPolicies(schema, field, settings.policies, problems);
      if (upstream !== undefined) delegated.push(guard);
      guards = withGuard(guards, guard);
    }
    if (guards.length > 0 || upstream !== undefined) plans.set(field, { guards, upstream });
  }
  checkDelegatedPolicies(schema, delegated, problems);
  checkSubschemaRules(schema, model, problems);
  checkBatches(schema, problems);
  checkExecutor(model, problems);
  return plans;
}

// A later call never lets in a caller whom an earlier one kept out: its guard joins theirs unless it can stand for them.
function withGuard(earlier: readonly Guard[], added: Guard): readonly Guard[] {
  if (earlier.length === 0) return [added];
  const isReplaced = ({ field, settings, liveRules = added.liveRules }: Guard): boolean =>
    liveRules === added.liveRules && decidesAlike(settings, added.settings) && covers(added.field, field);
  return [...earlier.filter((guard) => !isReplaced(guard)), added];
}
