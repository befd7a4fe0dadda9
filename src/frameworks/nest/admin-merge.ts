import type { GraphQLSchema } from "graphql";
import type { DriverOptions } from "./build-schema.js";

/** Every root field of the admin API starts with this. */
export const ADMIN_PREFIX = "permissionAdmin";

const CURE =
  "Merge it with `transformSchema: (schema) => mergeSchemas({ schemas: [schema], typeDefs: admin.typeDefs, " +
  "resolvers: admin.resolvers })`.";

/** Throws if a code-first module was given the admin API in an option that Nest then ignores. */
export function refuseIgnoredAdminApi({ autoSchemaFile, typeDefs = [], transformSchema }: DriverOptions): void {
  if (autoSchemaFile && !transformSchema && [typeDefs].flat().join().includes(ADMIN_PREFIX)) {
    throw new Error(`With autoSchemaFile, Nest ignores typeDefs, and so the admin API in them. ${CURE}`);
  }
}

/** Throws if Nest dropped the admin API's mutations, as it does from `schema` when no class has a mutation. */
export function refuseDroppedMutations(
  options: DriverOptions & { schema?: GraphQLSchema },
  built: GraphQLSchema,
): void {
  const given = Object.keys(options.schema?.getMutationType()?.getFields() ?? {});
  if (!options.transformSchema && !built.getMutationType() && given.some((name) => name.startsWith(ADMIN_PREFIX))) {
    throw new Error(`Nest has dropped the admin API's mutations from the schema option. ${CURE}`);
  }
}
