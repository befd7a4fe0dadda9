import { ApolloServer } from "@apollo/server";
import type { drizzle } from "drizzle-orm/postgres-js";
import type { GraphQLSchema } from "graphql";
import { protectSchema } from "graphql-granular-permissions";
import { permissionsPlugin } from "graphql-granular-permissions/apollo";
import { drizzleCatalog, openRoles } from "graphql-granular-permissions/drizzle";
import { graphqlPermissions } from "graphql-granular-permissions/tables";
import { graphqlRoles } from "graphql-granular-permissions/tables/roles";

interface Context {
  subject?: string;
}

declare const db: ReturnType<typeof drizzle>;

export async function createServer(schema: GraphQLSchema): Promise<ApolloServer<Context>> {
  const roles = await openRoles(db);
  return new ApolloServer<Context>({
    schema: protectSchema<Context>(schema, { authorities: ({ subject }) => roles.authoritiesOf(subject) }),
    plugins: [permissionsPlugin({ catalog: drizzleCatalog(db) })],
  });
}

export const permissions: Promise<{ retiredAt: Date | null }[]> = db.select().from(graphqlPermissions);

// @ts-expect-error A role's name is text.
export const roles: Promise<{ name: number }[]> = db.select().from(graphqlRoles);

// @ts-expect-error There is no such mode.
permissionsPlugin({ sync: "sometimes" });
