import type { Server } from "node:http";
import { ApolloServer } from "@apollo/server";
import {
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from "@apollo/server/plugin/disabled";
import { ApolloServerPluginDrainHttpServer } from "@apollo/server/plugin/drainHttpServer";
import { GraphQLError, type GraphQLFormattedError, type GraphQLSchema } from "graphql";
import type { Catalog } from "graphql-granular-permissions";
import { permissionsPlugin } from "graphql-granular-permissions/apollo";
import type { Context } from "./context.js";
import { printReconciled } from "./print.js";

export function createApollo(schema: GraphQLSchema, catalog: Catalog, httpServer: Server): ApolloServer<Context> {
  return new ApolloServer<Context>({
    schema,
    plugins: [
      permissionsPlugin({ catalog, onReconciled: printReconciled }),
      ApolloServerPluginDrainHttpServer({ httpServer }),
      // This example talks to nothing but its database.
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
    ],
    includeStacktraceInErrorResponses: false,
    formatError: hideUnexpected,
    // main.ts does this, since it has more to close.
    stopOnTerminationSignals: false,
  });
}

/** The message of an unexpected error may quote SQL and its parameters, so it goes to the log alone. */
function hideUnexpected(formatted: GraphQLFormattedError, error: unknown): GraphQLFormattedError {
  // An error of a resolver or of the context function arrives wrapped.
  let cause = error;
  while (cause instanceof GraphQLError && cause.originalError) cause = cause.originalError;
  if (cause instanceof GraphQLError) return formatted;
  console.error(cause);
  return { ...formatted, message: "Internal server error." };
}
