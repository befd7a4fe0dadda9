// Breaks the library in one way at a time, and fails unless the comparison with the model catches each:
//   npm run check:model-teeth -- [words of a fault]
import assert from "node:assert/strict";
import { breakages } from "../test/model/breakages.js";
import { everydayRun } from "../test/model/check.js";
import { prepareBatch } from "./support/model-batch.js";
import { holds, mapOnAllCores } from "./support/processes.js";

const words = process.argv.slice(2).join(" ");
const chosen = Object.keys(breakages).filter((fault) => fault.includes(words));
assert(chosen.length > 0, `No fault in test/model/breakages.ts has the words "${words}".`);
const compare = await prepareBatch();

/** The cases are those of `npm test` in CI, so what is caught here is caught there. A copy that crashes is not caught. */
async function disagreementWith(breakage, cases = everydayRun.cases) {
  return (await compare({ ...everydayRun, cases, breakage, shrink: false })).disagreement;
}

const claims = [
  // A tenth shows that bundling breaks nothing by itself. `npm test` runs them all.
  [
    "the intact library agrees with the model",
    async () => assert.ifError(await disagreementWith(undefined, everydayRun.cases / 10)),
  ],
  ...chosen.map((breakage) => [
    `caught: ${breakage}`,
    async () => assert(await disagreementWith(breakage), "The model saw no difference."),
  ]),
];
const [, ...caught] = await mapOnAllCores(claims, ([claim, work]) => holds(claim, work));
console.log(`${caught.filter(Boolean).length} of ${chosen.length} breakages were caught.`);
