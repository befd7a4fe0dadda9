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

export function isRootType(schema: GraphQLSchema, type: GraphQLNamedType): boolean {
  return type === schema.getQueryType() || type === schema.getMutationType() || type === schema.getSubscriptionType();
}

/** The roots, and the output types that they lead to. */
export function reachableFrom(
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
