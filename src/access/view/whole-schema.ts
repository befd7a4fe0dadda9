import type { GraphQLObjectType, GraphQLResolveInfo, GraphQLSchema } from "graphql";

const wholeSchemas = new WeakMap<GraphQLSchema, GraphQLSchema>();

export function setWholeSchema(view: GraphQLSchema, whole: GraphQLSchema): void {
  wholeSchemas.set(view, whole);
}

/** Where a caller's view is executed, resolvers still ask about what it hides. This is their `info` on the whole. */
export function onWholeSchema(info: GraphQLResolveInfo): GraphQLResolveInfo {
  const schema = wholeSchemas.get(info.schema);
  if (schema === undefined) return info;
  return onWholeSchema({ ...info, schema, parentType: schema.getType(info.parentType.name) as GraphQLObjectType });
}
