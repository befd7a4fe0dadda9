// At a gateway that stitches or wraps subschemas, a resolver sees only what the client selected. So the gateway checks
// all that needs no data, and leaves each policy to the subschemas if every one that can answer the field asks it.

import { isObjectType, OperationTypeNode } from "graphql";
import type { GraphQLObjectType, GraphQLSchema } from "graphql";
import { isSamePolicy, type NamedPolicy, type Policies } from "../../decide/policy.js";
import type { Guard, Resolver } from "../../enforce/guard.js";
import { guardsOf, intactGuardsOf, type FieldGuards, type Upstream } from "../../enforce/installed-guards.js";
import { decidesAlike, type Settings } from "../../enforce/settings.js";
import { covers } from "../../rules/covers.js";
import { allRulesOf, isGuarded, type FieldRules, type RuleModel } from "../../rules/model.js";
import { includesRules } from "../../rules/rule.js";
import { subschemasOf } from "../../rules/subschemas.js";
import { delegationReader, isFromSubschema } from "./delegation.js";
import { keepAnswers } from "./gateway-answers.js";

/** Returns a function that finds the guards which a delegated field has in its subschemas. */
export function upstreamReader(schema: GraphQLSchema): (rules: FieldRules) => Upstream | undefined {
  const subschemas = subschemasOf(schema);
  const schemas = subschemas.map((each) => each.schema);
  const delegationOf = delegationReader(schema);
  return ({ type, field }) => {
    const delegation = delegationOf(field);
    if (delegation === undefined) return intactGuardsOf(field)?.upstream;
    const isCertain = delegation === "certain";
    if (subschemas.length === 0) return { isCertain, schemas, guards: [guardsOf(field)] };
    const guards = subschemas.flatMap(({ transformedSchema, executor }) => {
      const original = counterpartOf(type, schema, transformedSchema)?.getFields()[field.name];
      // An executor may run anything in place of the protected schema.
      return original === undefined ? [] : [executor === undefined ? guardsOf(original) : []];
    });
    return { isCertain, schemas, guards: guards.length > 0 ? guards : [[]] };
  };
}

/** A guard, less the work that its field's subschemas do. */
export function atGateway(guard: Guard, upstream: Upstream): Guard {
  const { field, settings, liveRules, standIn, shadow } = guard;
  const isDone = (test: (upstreamGuard: Guard) => boolean): boolean =>
    upstream.guards.every((guards) => guards.some(test));
  const enforcesAll = (other: Guard): boolean =>
    other.standIn === standIn &&
    other.liveRules === liveRules &&
    decidesAlike(settings, other.settings) &&
    covers(other.field, field);
  return {
    ...guard,
    policies: policiesAt(field, settings, upstream),
    shadow: isDone((other) => other.shadow === shadow) ? undefined : shadow,
    isAnnouncedUpstream: isDone((other) => other.settings.options.onAllowed === settings.options.onAllowed),
    isEnforcedUpstream: typeof standIn === "function" && isDone(enforcesAll),
  };
}

interface GuardsToRun {
  readonly guards: readonly Guard[];
  /** They leave some policy to a subschema. */
  readonly leavesPolicies: boolean;
  /** So the call must reach the resolver that delegates. */
  readonly mustArrive: boolean;
}

/** What may have replaced a delegated write must not run on the strength of a policy that the subschema asks. */
export function guardsToRun({ guards: chosen, upstream }: FieldGuards, isWrappedWrite: boolean): GuardsToRun {
  const isInDoubt = upstream !== undefined && isWrappedWrite;
  const guards = isInDoubt ? chosen.map((guard) => atGateway(guard, { ...upstream, isCertain: false })) : chosen;
  const leavesPolicies = guards.some((guard) => guard.policies !== guard.settings.policies);
  return { guards, leavesPolicies, mustArrive: leavesPolicies && !isInDoubt };
}

/** Skips a guard that its field's subschemas enforce, in each call whose parent shows that they have given the value. */
export function unlessAnsweredUpstream({ schemas }: Upstream, guarded: Resolver, unguarded: Resolver): Resolver {
  return (parent, args, context, info) =>
    (isFromSubschema(parent, schemas) ? unguarded : guarded)(parent, args, context, info);
}

function policiesAt(field: FieldRules, { policies, readAuthorities }: Settings, upstream: Upstream): Policies {
  const [rules, settingsUpstream] = [allRulesOf(field), upstream.guards.flat().map(({ settings }) => settings)];
  // With other authorities, `can` might answer otherwise in the subschema.
  const sharesCaller = settingsUpstream.every((each) => each.readAuthorities === readAuthorities);
  const replaced = [...policies].flatMap(([name, policy]) => {
    const naming = rules.filter((rule) => rule.policy === name || rule.orPolicy === name);
    if (naming.length === 0 || policy.form === "caller") return [];
    // A function that the gateway gives this name is one more to ask.
    const isOfSubschema = settingsUpstream.some((each) => isSamePolicy(each.policies.get(name), policy));
    const asks = (guard: Guard): boolean => includesRules(allRulesOf(guard.field), naming);
    if (!isOfSubschema || !upstream.guards.every((guards) => guards.some(asks))) return [];
    return [[name, unlessDelegated(sharesCaller ? keepAnswers(policy) : policy, upstream)] as const];
  });
  return replaced.length === 0 ? policies : new Map([...policies, ...replaced]);
}

/** Leaves a policy to the subschema where the data shows that it has been through one, or a root field is sure to go there. */
function unlessDelegated(policy: NamedPolicy, { isCertain, schemas }: Upstream): NamedPolicy {
  return {
    ...policy,
    ask(input, use, site) {
      const { object, item, result, info } = input;
      if (isCertain && info !== undefined && info.path.prev === undefined) return true;
      return (
        [object, item, result, input.parent].some((data) => isFromSubschema(data, schemas)) ||
        policy.ask(input, use, site)
      );
    },
  };
}

/** The same type in another schema, where a root type may have another name. */
export function counterpartOf(
  type: GraphQLObjectType,
  from: GraphQLSchema,
  to: GraphQLSchema,
): GraphQLObjectType | undefined {
  const operation = Object.values(OperationTypeNode).find((each) => from.getRootType(each) === type);
  const found = operation === undefined ? to.getType(type.name) : to.getRootType(operation);
  return isObjectType(found) ? found : undefined;
}

/** A merged type brings its rules to the fields of other subschemas too. They are decided as where they were declared. */
export function subschemaGuardFor(
  field: FieldRules,
  { fields }: RuleModel,
): Guard | Pick<Guard, "settings"> | undefined {
  const own = guardsOf(field.field).at(-1);
  if (own !== undefined || !isGuarded(field)) return own;
  const rules = allRulesOf(field);
  for (const other of fields) {
    const guard = guardsOf(other.field).find((each) => includesRules(allRulesOf(each.field), rules));
    if (guard !== undefined) return { settings: guard.settings };
  }
  return undefined;
}
