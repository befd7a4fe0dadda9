// Tries the package as its users get it: from the packed tarball and from a git URL, in projects of their own.
//   npm run check:package -- [check...]
import assert from "node:assert/strict";
import { checkManifest, checkWithAllPeers, checkWithoutPeers } from "./package/entries.js";
import { checkExistingProjects } from "./package/existing-projects.js";
import { checkGitUrl } from "./package/git-url.js";
import { checkGraphqlTools } from "./package/graphql-tools.js";
import { FailedStep, scratch } from "./package/projects.js";
import { checkTutorial } from "./package/tutorial.js";
import { checkWithoutDrizzle } from "./package/without-drizzle.js";
import { holds, mapOnAllCores, run } from "./support/processes.js";
import { root } from "./support/project.js";

// The slowest first, so that the cores finish together.
const CHECKS = {
  git: checkGitUrl,
  peers: checkWithAllPeers,
  tutorial: checkTutorial,
  existing: checkExistingProjects,
  pg: checkWithoutDrizzle,
  tools: checkGraphqlTools,
  manifest: checkManifest,
  alone: checkWithoutPeers,
};

const known = Object.keys(CHECKS);
const chosen = process.argv.length > 2 ? process.argv.slice(2) : known;
for (const name of chosen)
  assert(known.includes(name), `There is no check "${name}". Choose from ${known.join(", ")}.`);

if (await holds("the package builds and packs", () => run(root, "npm", "pack", "--pack-destination", scratch))) {
  await mapOnAllCores(chosen, (name) =>
    CHECKS[name]().catch((error) => {
      if (!(error instanceof FailedStep)) throw error;
    }),
  );
}
