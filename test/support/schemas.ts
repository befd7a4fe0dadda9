import { makeExecutableSchema } from "@graphql-tools/schema";
import { graphql } from "graphql";
import { PermissionConfigError, permissionTypeDefs, protectSchema } from "graphql-granular-permissions";

export function build(sdl, resolvers = {}) {
  return makeExecutableSchema({ typeDefs: [permissionTypeDefs, sdl], resolvers });
}

export function protect(sdl, resolvers = {}, options = {}) {
  return protectSchema(build(sdl, resolvers), options);
}

/** A result as plain data, with each error as "path CODE permissions". */
export function summarize({ data, errors }: any) {
  const describe = ({ path, extensions, message }) =>
    [path?.join("."), extensions?.code ?? message, ...(extensions?.permissions ?? [])].join(" ").trim();
  return JSON.parse(JSON.stringify({ data, errors: errors?.map(describe) }));
}

export async function run(schema, source, authorities?, { context = {}, ...rest }: any = {}) {
  return summarize(await graphql({ schema, source, contextValue: { authorities, ...context }, ...rest }));
}

/** The problems that stop a start, each as "coordinate: message". */
export function problemsOf(start) {
  try {
    start();
  } catch (error) {
    if (!(error instanceof PermissionConfigError)) throw error;
    return error.problems.map(({ coordinate, message }) => `${coordinate}: ${message}`);
  }
  return [];
}
