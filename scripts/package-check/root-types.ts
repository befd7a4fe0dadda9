import { buildSchema, type GraphQLSchema } from "graphql";
import { Permission, permissionTypeDefs, protectSchema, withPermission } from "graphql-granular-permissions";

export const schema: GraphQLSchema = protectSchema<{ scopes: string[] }>(buildSchema(permissionTypeDefs), {
  authorities: (context) => context.scopes,
});

export class Queries {
  @Permission({ anyOf: ["post:read", "post:write"] })
  title(): string {
    return "A title";
  }
}

// @ts-expect-error A wrapped resolver keeps its types, which it would not if the declarations had decayed to `any`.
export const count: () => number = withPermission("post:read", () => "text");
