export type { RowPolicyInput } from "../condition-types.js";
export { allowedRows } from "./allowed-rows.js";
export { rowPolicy } from "./row-policy.js";
export type { RowCondition, RowPolicy } from "./types.js";
