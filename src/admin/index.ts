export { adminApi, type AdminApi } from "./admin-api.js";
export { adminConsole, type AdminConsoleOptions } from "./admin-console.js";
export type { AdminApiOptions, Administrator } from "./options.js";
