export { accessMatrix, type AccessMatrix } from "./access-matrix.js";
export { runAs, type RunResult } from "./run-as.js";
