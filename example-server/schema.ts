import { readFileSync } from "node:fs";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { Source, type GraphQLSchema } from "graphql";
import {
  permissionTypeDefs,
  protectSchema,
  resolversOf,
  type Catalog,
  type Policy,
} from "graphql-granular-permissions";
import { adminApi } from "graphql-granular-permissions/admin";
import {
  rowPolicy,
  type LiveRuleStore,
  type RoleStore,
  type RowPolicyInput,
} from "graphql-granular-permissions/drizzle";
import type { Context } from "./context.js";
import type { Db } from "./database.js";
import { Mutations, Queries } from "./resolvers.js";
import { employees, type Employee } from "./tables.js";

interface Stores {
  roles: RoleStore;
  catalog: Catalog;
  liveRules: LiveRuleStore;
}

const isSelf: Policy<Context, Employee> = {
  before: ({ parent, context }) => parent.id === context.subject,
  needs: ["id"],
};

const emailOf = ({ id }: Employee): string => `${id}@example.org`;

export function createSchema(db: Db, { roles, catalog, liveRules }: Stores): GraphQLSchema {
  // This server has no tenants, so whoever holds the admin API's permissions is a global administrator.
  const admin = adminApi<Context>({
    roles,
    catalog,
    liveRules,
    administrator: ({ subject }) => ({ actor: subject, global: true }),
  });
  const sdl = readFileSync(new URL("schema.graphql", import.meta.url), "utf8");
  const schema = makeExecutableSchema({
    // A named source lets a mistake in a rule be reported with its file and line.
    typeDefs: [permissionTypeDefs, new Source(sdl, "schema.graphql"), admin.typeDefs],
    resolvers: [
      { Query: resolversOf(new Queries(db)), Mutation: resolversOf(new Mutations(db)), Employee: { email: emailOf } },
      admin.resolvers,
    ],
  });

  return protectSchema<Context>(schema, {
    authorities: ({ subject }) => roles.authoritiesOf(subject),
    policies: {
      isSelf,
      inMyTeam: rowPolicy(employees, ({ context }: RowPolicyInput<Context>) => ({ team: context.team })),
    },
    // A client that throws on any error can still show the staff list.
    whenDenied: { "Employee.email": ({ parent }) => emailOf(parent as Employee).replace(/(?<=^.).*(?=@)/, "…") },
    // A query or a mutation whose rule was forgotten is closed, not open.
    fallbackRules: { "Query.*": "deny", "Mutation.*": "deny" },
    // The fields that an administrator can close or restrict from the console.
    liveRules: { store: liveRules, on: ["Query.*", "Mutation.*", "Employee.salary"] },
  });
}
