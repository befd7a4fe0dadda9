// Two tools wrap every resolver of a running schema, and always call it. Their wrappers stay outside the guard: Apollo
// Server's so that traces show denials and the time of policies, dd-trace's because it looks for its own again before
// graphql-jit compiles. Neither leaves a mark, so they are known by property names, which minifiers keep. One that is
// not recognised goes behind the guard like any other resolver.

import type { GraphQLSchema } from "graphql";

/** Returns a test for what is assigned to one field's `resolve` from now on. */
export function tracerDetector(schema: GraphQLSchema): (assigned: unknown) => boolean {
  // Apollo marks a schema, then wraps each field once. So only the first assignment after the mark can be its own.
  let hasApolloWrapped = hasApolloMark(schema);
  return (assigned) => {
    const isApollosTurn = !hasApolloWrapped && hasApolloMark(schema);
    hasApolloWrapped ||= isApollosTurn;
    const wanted = isApollosTurn ? /\{\s*source\b[^{}]*\bcontextValue\b[^{}]*\binfo\b/ : /\.graphqlRootCtx\b/;
    return wanted.test(String(assigned));
  };
}

function hasApolloMark(schema: GraphQLSchema): boolean {
  return Object.getOwnPropertySymbols(schema).some(({ description }) => description === "apolloServerPluginsEnabled");
}
