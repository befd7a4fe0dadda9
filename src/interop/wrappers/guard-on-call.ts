import { OperationTypeNode, type GraphQLResolveInfo } from "graphql";
import { planOf } from "../../enforce/plan.js";
import { deny } from "../../enforce/denial/deny.js";
import { runPlan, type Plan } from "../../enforce/run.js";
import type { Resolver } from "../../enforce/guard.js";
import type { Settings } from "../../enforce/settings.js";
import type { Field } from "../../rules/declarations.js";
import { readDecoration, type AnyFunction, type Decoration } from "../../rules/decoration.js";
import { fieldWithRules } from "../../rules/model.js";
import { Problems } from "../../rules/problems.js";
import { checkPolicies } from "../../rules/check-policies.js";
import { failListsEarly } from "../graphql-16/failed-items.js";

/** Guards, for one call, a decorated resolver that middleware hid from the transformer. */
export function guardOnCall(
  settings: Settings,
  decoration: Decoration,
  resolver: AnyFunction,
  info: GraphQLResolveInfo,
): Resolver {
  const coordinate = `${info.parentType.name}.${info.fieldName}`;
  if (info.operation.operation === OperationTypeNode.SUBSCRIPTION && info.path.prev === undefined) {
    throw new Error(
      `The rule on the resolver of ${coordinate} is hidden behind other middleware, so its events cannot be checked. ` +
        `Call protectSchema() before applying that middleware, or declare the rule with @permission.`,
    );
  }
  const problems = new Problems();
  const rules = readDecoration(decoration, { coordinate }, "field", problems);
  const field = fieldWithRules(info.parentType, info.parentType.getFields()[info.fieldName] as Field, rules);
  checkPolicies(info.schema, field, settings.policies, problems);
  problems.throwIfAny();
  const guard = { field, settings, policies: settings.policies };
  // The code around it may go on after a bare null, so every denial must be thrown.
  const denyWithError: Plan["deny"] = (call, reason) => deny(call, reason, true);
  return runPlan(guard, resolver as Resolver, (...args) =>
    planOf(...args, { deny: denyWithError, lastSteps: [failListsEarly] }),
  );
}
