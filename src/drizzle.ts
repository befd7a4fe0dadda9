export { drizzleCatalog } from "./catalog/drizzle/drizzle-catalog.js";
