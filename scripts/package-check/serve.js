import assert from "node:assert/strict";
import { ApolloServer } from "@apollo/server";
import { ApolloServerPluginUsageReportingDisabled } from "@apollo/server/plugin/disabled";
import { startStandaloneServer } from "@apollo/server/standalone";
import { permissionsPlugin } from "graphql-granular-permissions/apollo";
import { schema } from "./schema.js";

const server = new ApolloServer({ schema, plugins: [permissionsPlugin(), ApolloServerPluginUsageReportingDisabled()] });
const { url } = await startStandaloneServer(server, {
  listen: { host: "127.0.0.1", port: 0 },
  context: async () => ({ authorities: ["allowed:read"] }),
});

const response = await fetch(url, {
  method: "POST",
  headers: { "content-type": "application/json" },
  body: JSON.stringify({ query: "{ allowed denied }" }),
});
const { data, errors } = await response.json();
await server.stop();

assert.deepEqual(data, { allowed: "seen", denied: null });
assert.deepEqual(
  errors.map(({ path, extensions }) => ({ path, code: extensions.code })),
  [{ path: ["denied"], code: "FORBIDDEN" }],
);
