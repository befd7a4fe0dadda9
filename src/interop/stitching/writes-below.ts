import { getNamedType, isAbstractType, isObjectType } from "graphql";
import type { GraphQLNamedType, GraphQLObjectType, GraphQLSchema } from "graphql";
import type { FieldGuards } from "../../enforce/installed-guards.js";
import type { FieldRules } from "../../rules/model.js";
import { mutationOnlyTypes, reachableFrom } from "../../util/reachable-types.js";

/** The names of the types below a mutation that have guarded fields. Should it delegate, those may be writes. */
export type Writes = ReadonlySet<string>;

export function writesReader(
  schema: GraphQLSchema,
  chosen: ReadonlyMap<FieldRules, FieldGuards>,
): (rules: FieldRules) => Writes | undefined {
  const mutation = schema.getMutationType();
  const ofMutations = mutationOnlyTypes(schema);
  const holdsWrites = (type: GraphQLNamedType): boolean => type === mutation || ofMutations.has(type);
  const writers = new Set<GraphQLNamedType>();
  for (const [{ type }, { guards }] of chosen) if (guards.length > 0 && holdsWrites(type)) writers.add(type);

  return ({ type, field }) => {
    // Below the root, too: a type may only group mutations. With no resolver, a method of the parent may delegate.
    if (!holdsWrites(type) || writers.size === 0 || !holdsWrites(getNamedType(field.type))) return undefined;
    const below = typesWithWrites(schema, getNamedType(field.type)).filter((each) => writers.has(each));
    return below.length === 0 ? undefined : new Set(below.map(({ name }) => name));
  };
}

/** Those that a type is or leads to. `Mutation` is one if a payload offers it again. */
function typesWithWrites(schema: GraphQLSchema, root: GraphQLNamedType): GraphQLNamedType[] {
  const mutation = schema.getMutationType() as GraphQLObjectType;
  const all = mutationOnlyTypes(schema);
  // No way to one of them goes through a type that a query reaches.
  const reached = reachableFrom(schema, [root], (type) => all.has(type) || type === mutation);
  const types = [...reached].filter((type) => all.has(type));
  const leadsBack = (type: GraphQLNamedType): boolean =>
    isObjectType(type)
      ? Object.values(type.getFields()).some((field) => getNamedType(field.type) === mutation)
      : isAbstractType(type) && schema.isSubType(type, mutation);
  return root === mutation || types.some(leadsBack) ? [...types, mutation] : types;
}
