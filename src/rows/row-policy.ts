export { rowPolicy } from "./drizzle/index.js";
