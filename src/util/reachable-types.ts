import { getNamedType, isAbstractType, isObjectType } from "graphql";
import type { GraphQLNamedType, GraphQLSchema } from "graphql";
import { perSchema } from "./per-schema.js";
import { valuesOf } from "./values-of.js";

/** The output types that only `Mutation` leads to. Their fields may well be writes. */
export const mutationOnlyTypes = perSchema((schema): ReadonlySet<GraphQLNamedType> => {
  const mutation = schema.getMutationType();
  if (mutation == null) return new Set();
  const read = reachableFrom(schema, [schema.getQueryType(), schema.getSubscriptionType()]);
  const written = reachableFrom(schema, [mutation], (type) => !read.has(type));
  written.delete(mutation);
  return written;
});

/** Those of `mutationOnlyTypes` that a type is or leads to. No way to them goes through a type that a query reaches. */
export function mutationOnlyTypesBelow(schema: GraphQLSchema, root: GraphQLNamedType): GraphQLNamedType[] {
  const all = mutationOnlyTypes(schema);
  const reached = reachableFrom(schema, [root], (type) => all.has(type) || type === schema.getMutationType());
  return [...reached].filter((type) => all.has(type));
}

export function isRootType(schema: GraphQLSchema, type: GraphQLNamedType): boolean {
  return type === schema.getQueryType() || type === schema.getMutationType() || type === schema.getSubscriptionType();
}

function reachableFrom(
  schema: GraphQLSchema,
  roots: (GraphQLNamedType | null | undefined)[],
  isFollowed: (type: GraphQLNamedType) => boolean = () => true,
): Set<GraphQLNamedType> {
  const types = new Set(roots.filter((root) => root != null));
  const add = (type: GraphQLNamedType): unknown => isFollowed(type) && types.add(type);
  for (const type of types) {
    if (isAbstractType(type)) schema.getPossibleTypes(type).forEach(add);
    if (isObjectType(type)) for (const field of valuesOf(type.getFields())) add(getNamedType(field.type));
  }
  return types;
}
