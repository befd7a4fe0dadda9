export { drizzleCatalog } from "./catalog/drizzle/drizzle-catalog.js";
export * from "./roles/postgres/index.js";
