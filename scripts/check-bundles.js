// Runs the server, stitching and framework suites against minified bundles of the library and its peers:
//   npm run check:bundles -- [esbuild | terser] [path...]
import { join } from "node:path";
import { globSync } from "tinyglobby";
import { bundle, MINIFIERS, packagesImportedBy, writeBundle } from "./bundles/build.js";
import { holds, node } from "./support/processes.js";
import { root, scratchFolder } from "./support/project.js";

const args = process.argv.slice(2);
const named = args.filter((each) => each in MINIFIERS);
const paths = args.filter((each) => !named.includes(each));

const packages = packagesImportedBy(
  globSync("test/{servers,protect,interop,frameworks,support,model,access}/**/*.ts", { cwd: root, absolute: true }),
);
const code = await bundle(packages);

async function runSuites(folder) {
  // The process starts, and reads this, before the next bundle can change it.
  process.env.BUNDLE = folder;
  const flags = ["--config=vitest.bundles.config.ts", "--reporter=dot", "--silent=passed-only"];
  await node(root, join("node_modules", "vitest", "vitest.mjs"), "run", ...flags, ...paths);
}

// Terser takes over a minute, during which the suites run on esbuild's bundle.
const runs = [];
for (const name of named.length > 0 ? named : Object.keys(MINIFIERS)) {
  const folder = scratchFolder(`bundle-${name}`);
  writeBundle(folder, await MINIFIERS[name](code), packages);
  runs.push(holds(`the suites pass on a bundle that ${name} has minified`, () => runSuites(folder)));
}
await Promise.all(runs);
