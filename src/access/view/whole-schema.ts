import type { GraphQLObjectType, GraphQLResolveInfo, GraphQLSchema } from "graphql";
import { wholeSchemaOf } from "../../util/whole-schema.js";

/** Where a caller's view is executed, resolvers still ask about what it hides. This is their `info` on the whole. */
export function onWholeSchema(info: GraphQLResolveInfo): GraphQLResolveInfo {
  const schema = wholeSchemaOf(info.schema);
  return schema === undefined ? info : onWholeSchema(onSchema(schema, info));
}

export function onSchema(schema: GraphQLSchema, info: GraphQLResolveInfo): GraphQLResolveInfo {
  const parentType = schema.getType(info.parentType.name) as GraphQLObjectType | undefined;
  const field = parentType?.getFields()[info.fieldName];
  return { ...info, schema, parentType: parentType ?? info.parentType, returnType: field?.type ?? info.returnType };
}
