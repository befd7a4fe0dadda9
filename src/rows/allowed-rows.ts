export { allowedRows } from "./drizzle/index.js";
