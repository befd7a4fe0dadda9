// Breaks a copy of the library in one way at a time, and fails unless the comparison with the model catches each:
//   node --import tsx scripts/check-model-teeth.js
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { breakages } from "../test/model/breakages.js";
import { everydayRun } from "../test/model/check.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const copy = mkdtempSync(join(tmpdir(), "check-model-teeth-"));
const sourceOf = (file) => join(copy, "src", file);

/** The cases are those of `npm test`, so what is caught here is caught there. */
function compare() {
  const flags = ["--cases", String(everydayRun.cases), "--seed", String(everydayRun.seed), "--no-shrink"];
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ["--import", "tsx", "scripts/check-model.js", ...flags],
    { cwd: copy, encoding: "utf8" },
  );
  // A copy that does not load has not been caught by anything.
  const difference = /The library and the model disagree\..*\n(.*)/.exec(stderr)?.[1];
  if (status !== 0 && difference === undefined) throw new Error(`The comparison did not finish:\n${stdout}${stderr}`);
  return difference;
}

function checkAllApply() {
  const stale = breakages.filter(({ file, from }) => readFileSync(sourceOf(file), "utf8").split(from).length !== 2);
  if (stale.length === 0) return;
  const lines = stale.map(({ fault, file, from }) => `- ${fault}: src/${file} must hold exactly one ${from}`);
  throw new Error(`These no longer apply to the source. Update test/model/breakages.ts.\n${lines.join("\n")}`);
}

function isCaught({ fault, file, from, to }) {
  const intact = readFileSync(sourceOf(file), "utf8");
  writeFileSync(sourceOf(file), intact.split(from).join(to));
  const difference = compare();
  writeFileSync(sourceOf(file), intact);
  console.log(difference === undefined ? `MISSED  ${fault}` : `caught  ${fault}\n        ${difference.slice(0, 110)}`);
  return difference !== undefined;
}

try {
  for (const path of ["src", "schema", "test/model", "scripts/check-model.js", "package.json", "tsconfig.json"]) {
    cpSync(join(root, path), join(copy, path), { recursive: true });
  }
  symlinkSync(join(root, "node_modules"), join(copy, "node_modules"), "junction");
  checkAllApply();
  const difference = compare();
  if (difference !== undefined) throw new Error(`The library disagrees with the model as it is: ${difference}`);

  const caught = breakages.filter(isCaught).length;
  console.log(`${caught} of ${breakages.length} breakages were caught.`);
  if (caught < breakages.length) process.exitCode = 1;
} finally {
  rmSync(copy, { recursive: true });
}
