// Compares the library with the reference model, at length:
//   node --import tsx scripts/check-model.js [--cases 1000000] [--seed 7] [--no-shrink]
import { randomInt } from "node:crypto";
import { parseArgs } from "node:util";
import { checkOperations, checkStarts, Disagreement, everydayRun } from "../test/model/check.js";

const { values } = parseArgs({
  options: {
    cases: { type: "string", default: "1000000" },
    seed: { type: "string", default: String(randomInt(2 ** 31)) },
    "no-shrink": { type: "boolean", default: false },
  },
});

function wholeNumber(flag, least) {
  const number = Number(values[flag]);
  if (Number.isSafeInteger(number) && number >= least) return number;
  console.error(`--${flag} must be a whole number of at least ${least}, but got "${values[flag]}".`);
  process.exit(2);
}

// The shares of fewer cases are too noisy to hold against their floors.
const cases = wholeNumber("cases", everydayRun.cases);
const options = { seed: wholeNumber("seed", 0), shrink: !values["no-shrink"] };
console.log(`Checking ${cases.toLocaleString("en")} cases with seed ${options.seed}.`);

try {
  const shares = await checkOperations(cases, options);
  console.log(String(shares));
  const { started, refused } = await checkStarts(Math.max(everydayRun.schemas, Math.ceil(cases / 500)), options);
  console.log(`Of ${started + refused} more schemas, ${refused} were rightly refused at start-up.`);
  console.log(`No disagreement, in ${Math.round(process.uptime())} s.`);
  if (shares.belowFloor().length > 0) {
    console.error(`Too few cases reached: ${shares.belowFloor().join(", ")}.`);
    process.exitCode = 1;
  }
} catch (error) {
  if (!(error instanceof Disagreement)) throw error;
  console.error(`The library and the model disagree. ${error.message}`);
  process.exitCode = 1;
}
