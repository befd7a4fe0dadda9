import { defaultTypeResolver, isInterfaceType } from "graphql";
import type { GraphQLInterfaceType, GraphQLNamedType, GraphQLResolveInfo } from "graphql";
import { DeniedItem } from "../../enforce/steps/withhold.js";
import { guardReference, type ReferenceResolver } from "./guard-reference.js";
import type { Guard } from "../../enforce/guard.js";
import { guardMetadata } from "../../enforce/installed-guards.js";
import { undecorated, withDecorationOf } from "../../rules/decoration.js";
import type { FieldRules } from "../../rules/model.js";
import {
  apolloReferenceResolverOf,
  referenceResolverOf,
  setReferenceResolver,
} from "../../rules/reference-resolver.js";

type Wrap = (load: ReferenceResolver) => ReferenceResolver;
type Resolvers = Record<"guarded" | "unguarded", ReferenceResolver | undefined>;

/** Puts the guards of `_entities` in front of each `__resolveReference` behind it, in place of any earlier ones. */
export function installReferenceGuards({ references }: FieldRules, guards: readonly Guard[]): void {
  for (const { type, own } of references) {
    const wrap = wrapperOf(type, guards);
    const current = referenceResolverOf(type);
    const earlier = guardMetadata.of(type).reference;
    const unguarded = (earlier?.guarded === current ? earlier?.unguarded : current) as ReferenceResolver | undefined;
    // Its decoration has been read into the rules.
    const load = undecorated(unguarded);
    const guarded = load && withDecorationOf(unguarded, wrap(load));
    const reference = { guarded, unguarded };
    guardMetadata.set(type, { reference, referenceRules: own });

    if (guarded && apolloReferenceResolverOf(type)) setReferenceResolver(type, guarded);
    else keepInFront(type, reference, wrap);
    if (isInterfaceType(type) && guards[0]) passDenials(type, guards[0]);
  }
}

function wrapperOf(type: GraphQLNamedType, guards: readonly Guard[]): Wrap {
  const operations = guards[0]?.settings.operations;
  if (operations === undefined) return (load) => load;
  // By reference: the `info` under which it has passed, so that a guard inside a wrapper asks no policy again.
  const newPasses = (): Map<unknown, unknown> => new Map();
  const passesIn = (rest: unknown[]): Map<unknown, unknown> =>
    operations.of(rest.at(-2), rest.at(-1) as GraphQLResolveInfo).remember(newPasses);
  return (load) => {
    let guarded: ReferenceResolver = (reference, ...rest) => {
      passesIn(rest).set(reference, rest.at(-1));
      return load(reference, ...rest);
    };
    for (const guard of guards) {
      // An earlier guard knows the type from an earlier copy of the schema.
      const rules = guard.field.references.find((each) => each.type.name === type.name);
      if (rules !== undefined) guarded = guardReference(guard, rules, guarded);
    }
    return (reference, ...rest) => (passesIn(rest).get(reference) === rest.at(-1) ? load : guarded)(reference, ...rest);
  };
}

// Mercurius assigns its resolvers, and its cache wraps them, after the schema is built.
function keepInFront(type: GraphQLNamedType, resolvers: Resolvers, wrap: Wrap): void {
  Object.defineProperty(type, "resolveReference", {
    enumerable: true,
    configurable: true,
    get: () => resolvers.guarded,
    set(assigned: ReferenceResolver | undefined) {
      if (assigned === resolvers.guarded) return;
      resolvers.guarded = assigned && withDecorationOf(assigned, wrap(assigned));
      resolvers.unguarded = assigned;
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
