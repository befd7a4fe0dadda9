// An instance of a server, for the tests that need a process of its own: instance.ts <sync mode> <database URL>
import { ApolloServer } from "@apollo/server";
import { drizzle } from "drizzle-orm/postgres-js";
import { buildSchema } from "graphql";
import { permissionTypeDefs, protectSchema } from "graphql-granular-permissions";
import { permissionsPlugin } from "graphql-granular-permissions/apollo";
import { drizzleCatalog } from "graphql-granular-permissions/drizzle";

const [sync, url] = process.argv.slice(2) as any;
await new ApolloServer({
  schema: protectSchema(buildSchema(`${permissionTypeDefs} type Query { f: Int @permission(name: "new") }`)),
  plugins: [permissionsPlugin({ catalog: drizzleCatalog(drizzle(url)), stale: "delete", sync })],
}).start();
