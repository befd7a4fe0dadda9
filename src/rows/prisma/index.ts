export type { RowPolicyInput } from "../condition-types.js";
export { allowedRows } from "./allowed-rows.js";
export { rowPolicy, type RowCondition, type RowPolicy } from "./row-policy.js";
