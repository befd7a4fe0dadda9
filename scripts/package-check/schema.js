import { makeExecutableSchema } from "@graphql-tools/schema";
import { permissionTypeDefs, protectSchema } from "graphql-granular-permissions";

const typeDefs = `
  type Query {
    allowed: String @permission(name: "allowed:read")
    denied: String @permission(name: "denied:read")
  }`;
const resolvers = { Query: { allowed: () => "seen", denied: () => "secret" } };

export const schema = protectSchema(makeExecutableSchema({ typeDefs: [permissionTypeDefs, typeDefs], resolvers }));
