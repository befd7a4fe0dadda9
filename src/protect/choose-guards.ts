import type { GraphQLSchema } from "graphql";
import type { Guard } from "../enforce/guard.js";
import { guardsOf, intactGuardsOf, type FieldGuards } from "../enforce/installed-guards.js";
import { decidesAlike } from "../enforce/settings.js";
import { refusePlans } from "../interop/grafast/refuse-plans.js";
import { checkGateway } from "../interop/stitching/check-gateway.js";
import { atGateway, upstreamReader } from "../interop/stitching/upstream.js";
import { checkPolicies } from "../rules/check-policies.js";
import { covers } from "../rules/covers.js";
import type { FieldRules, RuleModel } from "../rules/model.js";
import type { Problems } from "../rules/problems.js";

/** For each field that has guards, or is delegated. */
export type GuardsByField = ReadonlyMap<FieldRules, FieldGuards>;

/** What a field's new guard is to decide with, or undefined if it gets none. */
type NewGuard = (
  field: FieldRules,
  isDelegated: boolean,
) => Pick<Guard, "settings" | "liveRules" | "standIn" | "shadow"> | undefined;

/** Works out the guards of each field, and reports what would keep them from enforcing its rules. */
export function chooseGuards(
  schema: GraphQLSchema,
  model: RuleModel,
  problems: Problems,
  newGuard: NewGuard,
): GuardsByField {
  const upstreamOf = upstreamReader(schema);
  const chosen = new Map<FieldRules, FieldGuards>();
  const delegated: Guard[] = [];
  for (const field of model.fields) {
    const upstream = upstreamOf(field);
    const isDelegated = upstream !== undefined && intactGuardsOf(field.field) === undefined;
    // Metadata that came with a subschema's field tells of guards that the subschema goes on running.
    let guards = isDelegated && upstream.guards.every((each) => each.length > 0) ? [] : guardsOf(field.field);

    const wanted = newGuard(field, isDelegated);
    if (wanted !== undefined) {
      const { settings, liveRules, standIn, shadow } = wanted;
      const own = { field, settings, policies: settings.policies, liveRules, standIn, shadow };
      const guard = upstream === undefined ? own : atGateway(own, upstream);
      if (model.withPolicies.length > 0) checkPolicies(schema, field, settings.policies, problems);
      if (upstream !== undefined) delegated.push(guard);
      guards = withGuard(guards, guard);
      // Its result would not meet the checks of the guards inside it.
      if (guards.length > 1 && typeof standIn === "function") {
        guards = guards.with(-1, { ...guard, standIn: undefined });
        problems.warn(
          field,
          "It is protected twice, with different authorities or policies, so the later call's denials stay errors, whatever whenDenied says.",
        );
      }
    }
    if (guards.length > 0 || upstream !== undefined) chosen.set(field, { guards, upstream });
  }
  checkGateway(schema, model, delegated, problems);
  refusePlans(model, (field) => chosen.get(field)?.upstream !== undefined, problems);
  return chosen;
}

// A later call never lets in a caller whom an earlier one kept out: its guard joins theirs unless it can stand for them.
function withGuard(earlier: readonly Guard[], added: Guard): readonly Guard[] {
  const isReplaced = ({ field, settings, liveRules = added.liveRules }: Guard): boolean =>
    liveRules === added.liveRules && decidesAlike(settings, added.settings) && covers(added.field, field);
  return [...earlier.filter((guard) => !isReplaced(guard)), added];
}
