export * from "graphql-granular-permissions/tables";
export * from "graphql-granular-permissions/tables/roles";
