import { defaultFieldResolver, getArgumentValues, type FieldNode, type GraphQLSchema } from "graphql";
import type { Field } from "../rules/declarations.js";
import type { FieldRules, RuleModel } from "../rules/model.js";
import { sealOf } from "../rules/seal.js";
import { putStamp } from "../rules/stamp.js";
import type { Args, Guard, Resolver } from "./call.js";
import { endableStream, payloadOf } from "./event-stream.js";
import { guardReferences } from "./guard-reference.js";
import { guardResolver } from "./guard-resolver.js";
import { installationOf, type Installation, type Resolvers } from "./installation.js";
import { andThen } from "./maybe-promise.js";
import type { Settings } from "./settings.js";
import { awaitWholeList, findFragileLists } from "./whole-lists.js";

/** Wraps the resolvers of a schema, in place, in the guards that `guardsFor` gives each field. */
export function installGuards(
  schema: GraphQLSchema,
  model: RuleModel,
  settings: Settings | undefined,
  guardsFor: (field: FieldRules) => readonly Guard[],
): void {
  const fragileLists = findFragileLists(schema, model);
  for (const rules of model.fields) {
    const { type, field } = rules;
    const guards = guardsFor(rules);
    if (guards.length === 0 && !fragileLists.has(field)) continue;

    const before = unguardedResolvers(field);
    field.resolve = before.resolve;
    field.subscribe = before.subscribe;
    for (const guard of guards) wrapResolvers(field, guard, type === schema.getSubscriptionType());
    if (fragileLists.has(field)) {
      field.resolve = awaitWholeList(field, field.resolve ?? settings?.options.fieldResolver ?? defaultFieldResolver);
    }
    guardReferences(rules, guards);

    const guard: Installation = { guards, before, after: { resolve: field.resolve, subscribe: field.subscribe } };
    putStamp(field, { declarations: model.declarations.elements.get(field), guard });
  }
}

// Where a tool has touched a guarded resolver, nothing tells whether it wrapped the guards or dropped them. So what it
// left counts as unguarded, and they go on again.
function unguardedResolvers(field: Field): Resolvers {
  const { resolve, subscribe } = field;
  const earlier = installationOf(field);
  const isIntact = earlier !== undefined && earlier.after.resolve === resolve && earlier.after.subscribe === subscribe;
  return isIntact ? earlier.before : { resolve, subscribe };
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
