export type { RowCondition, RowPolicy, RowPolicyInput } from "./drizzle/index.js";
