import type { GraphQLSchema } from "graphql";

/** The schema that a caller's view is a part of. Undefined for any other schema. */
export function wholeSchemaOf(schema: GraphQLSchema): GraphQLSchema | undefined {
  // Not by `instanceof`, since the view may come from the other module format of this package.
  return (schema as { wholeSchema?: GraphQLSchema }).wholeSchema;
}
