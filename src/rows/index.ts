export { allowedCondition, type AllowedCondition, type ConditionNode } from "./allowed-condition.js";
export { rowPolicy, type RowCondition } from "./strict-policy.js";
export type { RowPolicyInput } from "./condition-types.js";
