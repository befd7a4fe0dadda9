import { getNamedType, isAbstractType, isObjectType } from "graphql";
import type { GraphQLNamedType, GraphQLSchema } from "graphql";
import { perSchema } from "./per-schema.js";

/** The output types that only `Mutation` leads to. Their fields may well be writes. */
export const mutationOnlyTypes = perSchema((schema): ReadonlySet<GraphQLNamedType> => {
  const read = reachableFrom(schema, [schema.getQueryType(), schema.getSubscriptionType()]);
  const mutation = schema.getMutationType();
  return new Set([...reachableFrom(schema, [mutation])].filter((type) => type !== mutation && !read.has(type)));
});

export function isRootType(schema: GraphQLSchema, type: GraphQLNamedType): boolean {
  return type === schema.getQueryType() || type === schema.getMutationType() || type === schema.getSubscriptionType();
}

export function reachableFrom(
  schema: GraphQLSchema,
  roots: (GraphQLNamedType | null | undefined)[],
): Set<GraphQLNamedType> {
  const types = new Set(roots.filter((root) => root != null));
  for (const type of types) {
    if (isAbstractType(type)) for (const possible of schema.getPossibleTypes(type)) types.add(possible);
    if (isObjectType(type)) for (const field of Object.values(type.getFields())) types.add(getNamedType(field.type));
  }
  return types;
}
