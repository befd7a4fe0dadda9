// Compares the library with the reference model, at length and on all cores:
//   npm run check:model -- [--cases 1000000] [--seed 7] [--no-shrink]
import { randomInt } from "node:crypto";
import { parseArgs } from "node:util";
import { Disagreement, everydayRun } from "../test/model/check.js";
import { Shares } from "../test/model/shares.js";
import { prepareBatch } from "./support/model-batch.js";
import { mapOnAllCores } from "./support/processes.js";

// It does not depend on the number of cores, so a seed gives the same cases on every machine.
const CASES_PER_BATCH = 125_000;

const { values } = parseArgs({
  options: {
    cases: { type: "string", default: "1000000" },
    seed: { type: "string", default: String(randomInt(2 ** 30)) },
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
const total = wholeNumber("cases", everydayRun.cases);
const firstSeed = wholeNumber("seed", 0);
const seeds = Array.from({ length: Math.ceil(total / CASES_PER_BATCH) }, (_, index) => firstSeed + index);
const cases = Math.ceil(total / seeds.length);
console.log(`Checking ${total.toLocaleString("en")} cases with seed ${firstSeed}.`);

const compare = await prepareBatch();
const shares = new Shares();
const starts = { started: 0, refused: 0 };
let agreeing = 0;

async function checkBatch(seed) {
  const result = await compare({ ...everydayRun, cases, seed, shrink: !values["no-shrink"] });
  if (result.disagreement !== undefined) {
    throw new Disagreement(`${result.disagreement}\n\nTo see it again, use --cases ${cases} --seed ${seed}.`);
  }
  shares.merge(result.shares);
  starts.started += result.started;
  starts.refused += result.refused;
  console.log(`Seed ${seed} agrees (${++agreeing} of ${seeds.length}).`);
}

try {
  await mapOnAllCores(seeds, checkBatch);
  console.log(String(shares));
  console.log(
    `Of ${starts.started + starts.refused} more schemas, ${starts.refused} were rightly refused at start-up.`,
  );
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
