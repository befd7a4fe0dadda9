// A view may itself be executed, as on a socket. A resolver that did not get a hidden `onlyMine: Boolean = true` would
// give the caller more than the whole schema does.

import { defaultFieldResolver, getNamedType, getNullableType, isInputObjectType } from "graphql";
import { isListType, isNonNullType } from "graphql";
import type { GraphQLFieldResolver, GraphQLInputType, GraphQLNamedType, GraphQLSchema } from "graphql";
import type { Args } from "../../enforce/guard.js";
import type { Resolvers } from "../../enforce/installed-guards.js";
import { ownValue } from "../../enforce/inputs/sent-variables.js";
import { settingsOf } from "../../enforce/installed-guards.js";
import type { Field } from "../../rules/declarations.js";
import { defaultOf } from "../../util/default-of.js";
import { hidesDefault } from "./defaults.js";
import type { Hidden, Input } from "./elements.js";

type Resolver = GraphQLFieldResolver<unknown, unknown, Args>;

/** Returns a function that gives a field resolvers which fill in the defaults that the view lacks, if it lacks any. */
export function hiddenDefaults(
  schema: GraphQLSchema,
  visibleTypes: readonly GraphQLNamedType[],
  hidden: Hidden,
): (field: Field) => Resolvers | undefined {
  const lacking = new Set<GraphQLNamedType>();
  const lacksDefault = (input: Input): boolean =>
    hidden.has(input)
      ? defaultOf(input) !== undefined
      : hidesDefault(input, hidden) || (lacking.size > 0 && lacking.has(getNamedType(input.type)));
  const inputTypes = visibleTypes.filter(isInputObjectType);
  for (let size = -1; size < lacking.size;) {
    size = lacking.size;
    for (const type of inputTypes) if (Object.values(type.getFields()).some(lacksDefault)) lacking.add(type);
  }

  return (field) => (field.args.some(lacksDefault) ? fillingDefaults(schema, field) : undefined);
}

/** The field's resolvers, given every default that the whole schema would give them. */
export function fillingDefaults(schema: GraphQLSchema, field: Field): Resolvers {
  const { fieldResolver, subscribeFieldResolver } = settingsOf(schema)?.options ?? {};
  const filling =
    (resolve: Resolver = defaultFieldResolver): Resolver =>
    (parent, args, context, info) =>
      resolve(parent, withDefaults(field.args, args), context, info);
  const isSubscription = schema.getSubscriptionType()?.getFields()[field.name] === field;
  return {
    resolve: filling(field.resolve ?? fieldResolver),
    subscribe: isSubscription ? filling(field.subscribe ?? subscribeFieldResolver) : field.subscribe,
  };
}

function withDefaults(inputs: readonly Input[], given: Args): Args {
  const filled = { ...given };
  for (const input of inputs) {
    const sent = ownValue(given, input.name);
    // The view shows a non-null input without its `!` where it hides the default.
    const isMissing = sent === undefined || (sent === null && isNonNullType(input.type));
    const value = isMissing ? defaultOf(input) : withInnerDefaults(input.type, sent);
    if (value !== undefined) filled[input.name] = value;
  }
  return filled;
}

function withInnerDefaults(wrapped: GraphQLInputType, value: unknown): unknown {
  const type = getNullableType(wrapped);
  if (value === null) return null;
  if (isListType(type)) return (value as unknown[]).map((item) => withInnerDefaults(type.ofType, item));
  return isInputObjectType(type) ? withDefaults(Object.values(type.getFields()), value as Args) : value;
}
