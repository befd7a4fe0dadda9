import { defaultFieldResolver, type GraphQLSchema } from "graphql";
import type { Guard, Resolver } from "../enforce/guard.js";
import type { FieldGuards, InstalledGuards, Resolvers } from "../enforce/installed-guards.js";
import { parentPlanOf, planOf } from "../enforce/plan.js";
import { runPlan, type Plan } from "../enforce/run.js";
import type { Settings } from "../enforce/settings.js";
import { ofEvents, withEndableStream } from "../enforce/subscriptions.js";
import { refusePlannedWrite } from "../interop/grafast/refuse-plans.js";
import { failListsEarly } from "../interop/graphql-16/failed-items.js";
import { awaitWholeList } from "../interop/graphql-16/whole-lists.js";
import { withOwnArguments } from "../interop/graphql-jit/subscription-arguments.js";
import { withAnswers } from "../interop/stitching/gateway-answers.js";
import { denyAndLogIfLate, type Pruning } from "../interop/stitching/prune-selection.js";
import { guardsToRun, unlessAnsweredUpstream } from "../interop/stitching/upstream.js";
import { recordPass, unlessSuperseded } from "../interop/wrappers/superseded-guards.js";
import { withDecorationOf } from "../rules/decoration.js";
import { checksCalls, checksResults, type FieldRules } from "../rules/model.js";
import { hasPolicy, type Declarations } from "../rules/rule.js";
import { isRootType } from "../util/reachable-types.js";

/** What holds for all the fields of a schema. */
interface Site {
  readonly schema: GraphQLSchema;
  /** Whether Apollo Server has wrapped its resolvers already. */
  readonly hasApolloWrapped: boolean;
  /** Whether its other fields have asked a guard's `object` policies about any parent that they give the guard. */
  readonly isAskedOnReturn: (guard: Guard) => boolean;
}

/** A field, with all that decides how its resolvers are wrapped. */
export interface Target extends FieldGuards {
  readonly site: Site;
  readonly rules: FieldRules;
  readonly declarations: Declarations | undefined;
  /** Those of its first guard, or else of the schema. */
  readonly settings: Settings;
  /** If it may send its selection to a subschema. */
  readonly pruning: Pruning | undefined;
  /** A denial inside an item can null its whole list. */
  readonly awaitsWholeList: boolean;
}

const OPTIONS = { lastSteps: [failListsEarly], deny: denyAndLogIfLate };
const planOfCall = (guard: Guard, resolver: Resolver): Plan => planOf(guard, resolver, OPTIONS);
const planOfStream = (guard: Guard, resolver: Resolver): Plan =>
  planOf(guard, resolver, { ...OPTIONS, opensStream: true });

/**
 * Puts a field's guards in front of its resolvers.
 *
 * @param supersedes Earlier guards, which `unguarded` may or may not call, since a tool made it.
 */
export function wrapResolvers(
  target: Target,
  unguarded: Resolvers,
  supersedes: readonly InstalledGuards[],
): InstalledGuards {
  const { guards, upstream, site, rules } = target;
  const { fieldResolver = defaultFieldResolver, subscribeFieldResolver = defaultFieldResolver } =
    target.settings.options;
  const installed = { guards, upstream, unguarded, guarded: unguarded, supersedes, isSuperseded: false };
  for (const earlier of supersedes) earlier.isSuperseded = true;

  let resolve = wrap(target, installed, unguarded.resolve ?? fieldResolver, false);
  if (target.awaitsWholeList) resolve = awaitWholeList(rules.field, target.settings, resolve);
  let { subscribe } = unguarded;
  if (rules.type === site.schema.getSubscriptionType()) {
    subscribe = withDecorationOf(subscribe, wrap(target, installed, subscribe ?? subscribeFieldResolver, true));
  }
  installed.guarded = { resolve: withDecorationOf(unguarded.resolve, resolve), subscribe };
  return installed;
}

/** Builds one resolver, from the inside out. */
function wrap(target: Target, installed: InstalledGuards, resolver: Resolver, opensStream: boolean): Resolver {
  const { site, rules, settings, upstream } = target;
  const { schema } = site;
  const isSubscription = rules.type === schema.getSubscriptionType();
  const isWrapped = installed.supersedes.length > 0;
  const { guards, leavesPolicies, mustArrive } = guardsToRun(
    target,
    isWrapped && rules.type === schema.getMutationType(),
  );
  const mustRunOnce = isSubscription || leavesPolicies || guards.some(showsSecondRun);

  let guarded = isWrapped && mustRunOnce ? recordPass(installed, resolver, mustArrive) : resolver;
  if (target.pruning !== undefined) guarded = target.pruning(settings, guarded);
  for (const guard of guards) {
    const inner = guarded;
    if (checksCalls(guard.field) || guard.liveRules || guard.shadow) {
      guarded = runPlan(guard, guarded, opensStream ? planOfStream : planOfCall);
    }
    // A root field has no such parent, and what a tool has put in the place of a delegating resolver may not use it.
    if (upstream && guard.isEnforcedUpstream && !isWrapped && !isRootType(schema, rules.type))
      guarded = unlessAnsweredUpstream(upstream, guarded, inner);
    if (guard.field.parentRules.length > 0) guarded = guardParent(site, guard, guarded);
  }
  if (leavesPolicies && isRootType(schema, rules.type)) guarded = withAnswers(guarded);
  if (rules.type === schema.getMutationType() && guards.length > 0) guarded = refusePlannedWrite(guarded);
  if (isSubscription && guards.length > 0) {
    guarded = opensStream ? withOwnArguments(rules.field, withEndableStream(guarded)) : ofEvents(guarded);
  }
  return mustRunOnce ? unlessSuperseded(installed, guarded, resolver) : guarded;
}

// A second check of permissions alone goes unnoticed, and is cheaper than avoiding it.
function showsSecondRun({ field, shadow, settings }: Guard): boolean {
  if (shadow !== undefined || settings.options.onAllowed !== undefined) return true;
  return checksResults(field) || field.inputs.length > 0 || field.parentRules.length > 0 || field.rules.some(hasPolicy);
}

function guardParent({ schema, isAskedOnReturn }: Site, guard: Guard, resolver: Resolver): Resolver {
  const checked = runPlan(guard, resolver, parentPlanOf);
  if (!isAskedOnReturn(guard)) return checked;
  return (parent, args, context, info) =>
    info.schema === schema ? resolver(parent, args, context, info) : checked(parent, args, context, info);
}
