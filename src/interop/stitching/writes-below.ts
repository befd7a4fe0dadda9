import { defaultFieldResolver, getNamedType, isAbstractType, isObjectType } from "graphql";
import type { GraphQLNamedType, GraphQLObjectType, GraphQLSchema } from "graphql";
import type { Resolver } from "../../enforce/guard.js";
import { intactGuardsOf, type FieldGuards } from "../../enforce/installed-guards.js";
import type { FieldRules } from "../../rules/model.js";
import { append } from "../../util/append.js";
import { mutationOnlyTypes, mutationOnlyTypesBelow } from "../../util/reachable-types.js";

/** The guarded fields below a mutation. Should it delegate, they may be writes that a subschema runs. */
export interface Writes {
  /** The names of the types that have them. */
  readonly ofTypes: ReadonlySet<string>;
  /** The resolvers look as if they delegate, so async authorities are read first. This only spares allowed callers a failure. */
  readonly readsAhead: boolean;
}

export function writesReader(
  schema: GraphQLSchema,
  chosen: ReadonlyMap<FieldRules, FieldGuards>,
): (rules: FieldRules) => Writes | undefined {
  const mutation = schema.getMutationType();
  const ofMutations = mutationOnlyTypes(schema);
  const holdsWrites = (type: GraphQLNamedType): boolean => type === mutation || ofMutations.has(type);
  const writers = new Map<GraphQLNamedType, FieldRules[]>();
  for (const [rules, { guards }] of chosen)
    if (guards.length > 0 && holdsWrites(rules.type)) append(writers, rules.type, rules);

  return (rules) => {
    const { type, field } = rules;
    // Below the root, too: a type may only group mutations. With no resolver, a method of the parent may delegate.
    if (!holdsWrites(type) || writers.size === 0 || !holdsWrites(getNamedType(field.type))) return undefined;
    const below = typesWithWrites(schema, getNamedType(field.type)).flatMap((each) => writers.get(each) ?? []);
    if (below.length === 0) return undefined;
    // A delegated field finds its value by its alias, which is in `info`.
    return {
      ofTypes: new Set(below.map((each) => each.type.name)),
      readsAhead: takesInfo(rules) && below.some(takesInfo),
    };
  };
}

/** Those that a type is or leads to. `Mutation` is one if a payload offers it again. */
function typesWithWrites(schema: GraphQLSchema, root: GraphQLNamedType): GraphQLNamedType[] {
  const types = mutationOnlyTypesBelow(schema, root);
  const mutation = schema.getMutationType() as GraphQLObjectType;
  const leadsBack = (type: GraphQLNamedType): boolean =>
    isObjectType(type)
      ? Object.values(type.getFields()).some((field) => getNamedType(field.type) === mutation)
      : isAbstractType(type) && schema.isSubType(type, mutation);
  return root === mutation || types.some(leadsBack) ? [...types, mutation] : types;
}

function resolverOf({ field }: FieldRules): Resolver {
  return (intactGuardsOf(field)?.unguarded ?? field).resolve ?? defaultFieldResolver;
}

function takesInfo(rules: FieldRules): boolean {
  return resolverOf(rules) !== defaultFieldResolver && resolverOf(rules).length > 3;
}
