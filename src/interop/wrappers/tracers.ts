// Two tools wrap every resolver of a running schema, and always call it. Their wrappers stay outside the guard: Apollo
// Server's so that traces show denials and the time of policies, dd-trace's because it looks for its own again before
// graphql-jit compiles. Neither leaves a mark, so they are known by property names, which minifiers keep. One that is
// not recognised goes behind the guard like any other resolver.

import type { GraphQLSchema } from "graphql";

/** What is known of one field's resolver. */
export interface Tracing {
  /** Apollo marks a schema, then wraps each field once. So only the first assignment after the mark can be its own. */
  hasApolloWrapped: boolean;
}

export function isTracer(assigned: unknown, schema: GraphQLSchema, field: Tracing): boolean {
  const isApollosTurn = !field.hasApolloWrapped && hasApolloMark(schema);
  field.hasApolloWrapped ||= isApollosTurn;
  const wanted = isApollosTurn ? /\{\s*source\b[^{}]*\bcontextValue\b[^{}]*\binfo\b/ : /\.graphqlRootCtx\b/;
  return wanted.test(String(assigned));
}

export function hasApolloMark(schema: GraphQLSchema): boolean {
  return Object.getOwnPropertySymbols(schema).some(({ description }) => description === "apolloServerPluginsEnabled");
}
