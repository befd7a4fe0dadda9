import { defaultFieldResolver, getArgumentValues, type FieldNode, type GraphQLSchema } from "graphql";
import type { Field } from "../rules/declarations.js";
import { rulesReaching, type FieldRules } from "../rules/model.js";
import { requirementKey, type Declarations } from "../rules/rule.js";
import { sealOf } from "../rules/seal.js";
import { putStamp, stampOf } from "../rules/stamp.js";
import type { Args, Guard, Resolver } from "./call.js";
import { endableStream, payloadOf } from "./event-stream.js";
import { guardResolver } from "./guard-resolver.js";
import { andThen } from "./maybe-promise.js";

/** What `protectSchema` did to a field. */
interface Installation {
  /** Innermost first. There are several where later calls brought other rules or options. */
  readonly guards: readonly Guard[];
  readonly resolve: unknown;
  readonly subscribe: unknown;
}

function installationOf(field: Field): Installation | undefined {
  return stampOf(field)?.guard as Installation | undefined;
}

export function guardsOf(field: Field): readonly Guard[] {
  return installationOf(field)?.guards ?? [];
}

/** Whether a guard enforces every rule that reaches a field now. */
export function covers(guard: Guard, field: FieldRules): boolean {
  const enforced = new Set(requirementsOf(guard.field));
  return requirementsOf(field).every((requirement) => enforced.has(requirement));
}

function requirementsOf(field: FieldRules): string[] {
  return rulesReaching(field).flatMap(({ name, rules }) => rules.map((rule) => name + requirementKey(rule)));
}

/**
 * Wraps a field's resolvers in place, in `added` if given. Where a tool has touched the resolvers of a field that was
 * guarded before, nothing tells whether it wrapped the guards or dropped them, so those go on again first.
 */
export function installGuard(
  schema: GraphQLSchema,
  { type, field }: FieldRules,
  declarations: Declarations | undefined,
  added: Guard | undefined,
): void {
  const earlier = installationOf(field);
  const isIntact = earlier?.resolve === field.resolve && earlier?.subscribe === field.subscribe;
  const guards = [...(earlier?.guards ?? []), ...(added ? [added] : [])];
  for (const guard of guards.slice(isIntact ? earlier?.guards.length : 0)) {
    wrapResolvers(field, guard, type === schema.getSubscriptionType());
  }
  const guard: Installation = { guards, resolve: field.resolve, subscribe: field.subscribe };
  putStamp(field, { declarations, guard });
}

function wrapResolvers(field: Field, guard: Guard, isSubscription: boolean): void {
  const { fieldResolver = defaultFieldResolver, subscribeFieldResolver = defaultFieldResolver } =
    guard.settings.options;
  const resolve = guardResolver(guard, unseal(field.resolve ?? fieldResolver, field.resolve), "resolve");
  if (!isSubscription) {
    field.resolve = resolve;
    return;
  }
  const source = unseal(field.subscribe ?? subscribeFieldResolver, field.subscribe);
  const subscribe = guardResolver(guard, source, "subscribe");
  field.subscribe = (root, given: Args, context, info) => {
    // graphql-jit opens every subscription of a query with one path object, and passes the variables as arguments.
    const args =
      given === info.variableValues ? getArgumentValues(field, info.fieldNodes[0] as FieldNode, given) : given;
    return andThen(subscribe(root, args, context, { ...info, path: { ...info.path } }), endableStream);
  };
  field.resolve = (event, args, context, info) => resolve(payloadOf(event), args as never, context, info);
}

// Only a field's own seal has been read into its rules. One on a default resolver stays, and checks by itself.
function unseal(resolver: Resolver, own: Resolver | undefined): Resolver {
  return (sealOf(own)?.resolver as Resolver | undefined) ?? resolver;
}
