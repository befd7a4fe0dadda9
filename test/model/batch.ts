// One process's share of a comparison, for the scripts. Its argument and its output are JSON.
import { breakages } from "./breakages.js";
import { checkOperations, checkStarts, Disagreement } from "./check.js";

const { cases, schemas, breakage, ...options } = JSON.parse(process.argv[2]!);
if (breakage !== undefined) breakages[breakage]!();
try {
  const starts = await checkStarts(schemas, options);
  console.log(JSON.stringify({ ...starts, shares: await checkOperations(cases, options) }));
} catch (error) {
  if (!(error instanceof Disagreement)) throw error;
  console.log(JSON.stringify({ disagreement: error.message }));
}
