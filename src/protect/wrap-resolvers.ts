import { defaultFieldResolver, getArgumentValues, versionInfo } from "graphql";
import type { FieldNode, GraphQLSchema } from "graphql";
import { guardParent } from "../enforce/check-objects.js";
import { endableStream, payloadOf } from "../enforce/event-stream.js";
import { guardResolver, type ResolverKind } from "../enforce/guard-resolver.js";
import type { Guard, Resolver } from "../enforce/guard.js";
import type { FieldPlan, InstalledGuards, Resolvers } from "../enforce/installed-guards.js";
import { pruneSelection } from "../enforce/prune-selection.js";
import type { RunTimeOptions } from "../enforce/settings.js";
import { awaitWholeList } from "../enforce/whole-lists.js";
import type { Field } from "../rules/declarations.js";
import { checksCalls, checksResults, rulesReaching, type FieldRules } from "../rules/model.js";
import { hasPolicy } from "../rules/rule.js";
import { andThen } from "../util/maybe-promise.js";
import { privateField } from "../util/private-field.js";
import { withDecorationOf } from "./keep-decoration.js";

/** A field, with all that decides how its resolvers are wrapped. */
export interface Target extends FieldPlan {
  readonly schema: GraphQLSchema;
  readonly rules: FieldRules;
  readonly options: RunTimeOptions<unknown>;
  /** It may send its selection to a subschema. */
  readonly prunesSelection: boolean;
  /** A denial inside an item can null its whole list. */
  readonly awaitsWholeList: boolean;
  /** Whether the schema's other fields have asked a guard's `object` policies about any parent that they give it. */
  readonly isAskedOnReturn: (guard: Guard) => boolean;
}

/** A call that some guards have let through. */
interface Pass {
  readonly by: InstalledGuards;
  readonly parent: unknown;
  /** Whether it has come to the resolver that the field had at first. */
  hasArrived: boolean;
}

// By the `info` of the call.
const passes = privateField<Pass>();

/**
 * Puts a field's guards in front of `before`.
 *
 * @param earlier Guards that `before` may or may not call, since a tool made it. Nothing tells a wrapper from a
 * replacement, so the new guards go around it, and the earlier ones let through what the new ones have.
 */
export function wrapResolvers(target: Target, before: Resolvers, earlier: readonly InstalledGuards[]): InstalledGuards {
  const { guards, upstream, schema, rules, options } = target;
  const installed: InstalledGuards = {
    guards,
    upstream,
    before,
    after: before,
    supersedes: earlier,
    isSuperseded: false,
  };
  for (const each of earlier) each.isSuperseded = true;

  const isSubscription = rules.type === schema.getSubscriptionType();
  let resolve = wrap(target, installed, before.resolve ?? options.fieldResolver ?? defaultFieldResolver, "resolve");
  if (target.awaitsWholeList) resolve = awaitWholeList(rules.field, resolve);
  const subscribe = isSubscription
    ? wrap(target, installed, before.subscribe ?? options.subscribeFieldResolver ?? defaultFieldResolver, "subscribe")
    : before.subscribe;
  installed.after = {
    resolve: withDecorationOf(before.resolve, resolve),
    subscribe: subscribe === before.subscribe ? subscribe : withDecorationOf(before.subscribe, subscribe as Resolver),
  };
  return installed;
}

function wrap(target: Target, installed: InstalledGuards, resolver: Resolver, kind: ResolverKind): Resolver {
  const { schema, rules, guards } = target;
  const isSubscription = rules.type === schema.getSubscriptionType();
  const runsOnce = isSubscription || guards.some(mustRunOnce);
  const isWrapped = installed.supersedes.length > 0;
  // What may have replaced a delegated write must not run on the strength of a policy that the subschema asks.
  const asksHere = isWrapped && rules.type === schema.getMutationType();
  const reliesOnSubschema = !asksHere && guards.some(({ policies, settings }) => policies !== settings.policies);

  const checksParent = guards.some(({ field }) => field.parentRules.length > 0);
  // A wrapper may hand on another object than the one that passed.
  const hasPassedOutside = (parent: unknown, info: object): boolean =>
    installed.isSuperseded && hasPassed(installed, info) && (!checksParent || passes.get(info)?.parent === parent);

  let guarded = (runsOnce || checksParent) && isWrapped ? recordPass(installed, resolver, reliesOnSubschema) : resolver;
  if (target.prunesSelection) guarded = pruneSelection(guarded);
  for (const each of guards) {
    const guard = asksHere ? { ...each, policies: each.settings.policies } : each;
    if (checksCalls(guard.field) || guard.liveRules) guarded = guardResolver(guard, guarded, kind);
    if (guard.field.parentRules.length === 0) continue;
    guarded = guardParent(guard, target.isAskedOnReturn(guard) ? schema : undefined, guarded, hasPassedOutside);
  }
  if (isSubscription && guards.length > 0)
    guarded = kind === "resolve" ? ofEvents(guarded) : ofStream(rules.field, guarded);
  if (!runsOnce) return guarded;

  return (parent, args, context, info) =>
    hasPassedOutside(parent, info) ? resolver(parent, args, context, info) : guarded(parent, args, context, info);
}

// A second check of permissions alone goes unnoticed, and is cheaper than avoiding it.
function mustRunOnce({ field, policies, settings }: Guard): boolean {
  if (checksResults(field) || policies !== settings.policies) return true;
  return rulesReaching(field).some((rules) => rules.some(hasPolicy));
}

function recordPass(by: InstalledGuards, resolver: Resolver, reliesOnSubschema: boolean): Resolver {
  return (parent, args, context, info) => {
    const pass = { by, parent, hasArrived: false };
    passes.set(info, pass);
    const result = resolver(parent, args, context, info);
    if (!reliesOnSubschema) return result;
    return andThen(result, (value) => {
      if (pass.hasArrived) return value;
      throw new Error(
        `${info.parentType.name}.${info.fieldName} has a policy that its subschema asks, but another resolver ` +
          `answered in its place. Replace or cache resolvers in the subschema, not at the gateway.`,
      );
    });
  };
}

function hasPassed(installed: InstalledGuards, info: object): boolean {
  const pass = passes.get(info);
  if (pass?.by.supersedes.includes(installed) !== true) return false;
  pass.hasArrived ||= installed.supersedes.length === 0;
  return true;
}

function ofEvents(resolve: Resolver): Resolver {
  return (event, args, context, info) => resolve(payloadOf(event), args, context, info);
}

function ofStream(field: Field, subscribe: Resolver): Resolver {
  return (root, given, context, info) => {
    // graphql-jit opens every subscription of a query with one path object, and passes the variables as arguments.
    const args = given === info.variableValues ? argumentsFrom(given, field, info.fieldNodes[0] as FieldNode) : given;
    return andThen(subscribe(root, args, context, { ...info, path: { ...info.path } }), endableStream);
  };
}

function argumentsFrom(coerced: Record<string, unknown>, field: Field, node: FieldNode): Record<string, unknown> {
  // graphql-jit keeps variables in the shape of graphql 16, whichever version it runs on.
  return getArgumentValues(field, node, versionInfo.major >= 17 ? { coerced, sources: {} } : coerced);
}
