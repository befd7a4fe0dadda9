export { adminApi, type AdminApi } from "./admin-api.js";
export { adminConsole } from "./admin-console.js";
export type { AdminApiOptions, Administrator } from "./options.js";
