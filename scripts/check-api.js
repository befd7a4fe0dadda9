// Fails if the built package breaks the API of any release (api/released), or if its report (api/current) or
// docs/reference.md is out of date:
//   npm run check:api -- [--update] [--release NAME]
import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { breakingChanges } from "./api/compare.js";
import { reference, REFERENCE } from "./api/reference.js";
import { reportOn } from "./api/report.js";
import { addRelease, readFiles, readReport, shorten, writeFiles } from "./api/store.js";
import { holds } from "./support/processes.js";
import { root } from "./support/project.js";

const { values } = parseArgs({ options: { update: { type: "boolean" }, release: { type: "string" } } });
const [RELEASES, CURRENT] = [join(root, "api/released"), join(root, "api/current")];
const current = await reportOn(root);
const files = shorten(current);
if (values.update) writeFiles(CURRENT, files);
if (values.release !== undefined) addRelease(RELEASES, values.release, current);

for (const release of readdirSync(RELEASES)) {
  await holds(`the API of ${release} is kept`, () => {
    const problems = breakingChanges(readReport(join(RELEASES, release)), current);
    assert(problems.length === 0, problems.join("\n"));
  });
}
await holds("api/current is up to date", () => {
  const committed = readFiles(CURRENT);
  const stale = Object.keys({ ...committed, ...files }).filter((name) => committed[name] !== files[name]);
  assert(stale.length === 0, `Run "npm run check:api -- --update", and review the changes to ${stale.join(", ")}.`);
});
await holds("docs/reference.md is up to date", async () => {
  const text = await reference();
  if (values.update) writeFileSync(REFERENCE, text);
  assert(readFileSync(REFERENCE, "utf8") === text, `Run "npm run check:api -- --update".`);
});
