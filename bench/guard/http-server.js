// Serves the same rows with and without the guard, from one process so that both meet the same conditions.
import { ApolloServer } from "@apollo/server";
import { startStandaloneServer } from "@apollo/server/standalone";
import { protectSchema } from "graphql-granular-permissions";
import { permissionsPlugin } from "graphql-granular-permissions/apollo";
import { makeAuthorities, makeRows, makeSchema, permissionDirective } from "./fixture.js";

const rows = makeRows(Number(process.argv[2]));
const authorities = makeAuthorities();

async function serve(schema, plugins) {
  const listen = { host: "127.0.0.1", port: 0 };
  const context = async () => ({ authorities });
  const { url } = await startStandaloneServer(new ApolloServer({ schema, plugins }), { listen, context });
  return Number(new URL(url).port);
}

process.on("disconnect", () => process.exit());
process.send({
  unguarded: await serve(makeSchema(rows), []),
  ours: await serve(protectSchema(makeSchema(rows, permissionDirective)), [permissionsPlugin()]),
});
