import { defaultTypeResolver, isInterfaceType } from "graphql";
import type { GraphQLInterfaceType, GraphQLNamedType } from "graphql";
import { DeniedItem } from "../../enforce/steps/withhold.js";
import { guardReference, type ReferenceResolver } from "./guard-reference.js";
import type { Guard } from "../../enforce/guard.js";
import { undecorated, withDecorationOf } from "../../rules/decoration.js";
import type { FieldRules } from "../../rules/model.js";
import {
  apolloReferenceResolverOf,
  referenceResolverOf,
  setReferenceResolver,
} from "../../rules/reference-resolver.js";
import { privateField } from "../../util/private-field.js";

type Wrap = (load: ReferenceResolver) => ReferenceResolver;

const unguardedResolvers = new WeakMap<object, ReferenceResolver>();

/** Puts the guards of `_entities` in front of each `__resolveReference` behind it, in place of any earlier ones. */
export function installReferenceGuards({ references }: FieldRules, guards: readonly Guard[]): void {
  for (const { type } of references) {
    const wrap = wrapperOf(type, guards);
    const current = referenceResolverOf(type) as ReferenceResolver | undefined;
    const unguarded = current && (unguardedResolvers.get(current) ?? current);
    // Its decoration has been read into the rules.
    const load = undecorated(unguarded);
    const guarded = load && withDecorationOf(unguarded, wrap(load));
    if (guarded) unguardedResolvers.set(guarded, unguarded as ReferenceResolver);

    if (guarded && apolloReferenceResolverOf(type)) setReferenceResolver(type, guarded);
    else keepInFront(type, guarded, wrap);
    if (isInterfaceType(type) && guards[0]) passDenials(type, guards[0]);
  }
}

function wrapperOf(type: GraphQLNamedType, guards: readonly Guard[]): Wrap {
  // By reference: the `info` under which it has passed, so that a guard inside a wrapper asks no policy again.
  const passed = privateField<unknown>();
  return (load) => {
    let guarded: ReferenceResolver = (reference, ...rest) => {
      passed.set(reference as object, rest.at(-1));
      return load(reference, ...rest);
    };
    for (const guard of guards) {
      // An earlier guard knows the type from an earlier copy of the schema.
      const rules = guard.field.references.find((each) => each.type.name === type.name);
      if (rules !== undefined) guarded = guardReference(guard, rules, guarded);
    }
    return (reference, ...rest) =>
      (passed.get(reference as object) === rest.at(-1) ? load : guarded)(reference, ...rest);
  };
}

// Mercurius assigns its resolvers, and its cache wraps them, after the schema is built.
function keepInFront(type: GraphQLNamedType, first: ReferenceResolver | undefined, wrap: Wrap): void {
  let current = first;
  Object.defineProperty(type, "resolveReference", {
    enumerable: true,
    configurable: true,
    get: () => current,
    set(assigned: ReferenceResolver | undefined) {
      if (assigned === current) return;
      current = assigned && withDecorationOf(assigned, wrap(assigned));
      if (current) unguardedResolvers.set(current, assigned as ReferenceResolver);
    },
  });
}

// A subgraph asks an entity interface for the type of whatever was returned. For a denial, any will do.
function passDenials(type: GraphQLInterfaceType, guard: Guard): void {
  const resolveType = type.resolveType ?? guard.settings.options.typeResolver ?? defaultTypeResolver;
  type.resolveType = (value, context, info, abstractType) =>
    value instanceof DeniedItem
      ? info.schema.getPossibleTypes(abstractType)[0]?.name
      : resolveType(value, context, info, abstractType);
}
