import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { node } from "./processes.js";
import { root, scratchFolder } from "./project.js";

/** A module can assign to its own functions, and its importers then see the new one. test/model/replace.ts uses that. */
const withSetters = {
  name: "setters",
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      if (!path.startsWith(join(root, "src"))) return undefined;
      const source = readFileSync(path, "utf8");
      const setters = [...source.matchAll(/^export function (\w+)/gm)].map(
        ([, name]) => `(globalThis.setterOfExport ??= new Map()).set(${name}, (broken) => { ${name} = broken; });`,
      );
      return { contents: [source, ...setters].join("\n"), loader: "ts" };
    });
  },
};

/**
 * Bundles the library, and returns a function that compares it with the model in a process of its own. Its option
 * `breakage` names one of test/model/breakages.ts.
 */
export async function prepareBatch() {
  const outfile = join(scratchFolder("model"), "batch.mjs");
  await build({
    entryPoints: [join(root, "test/model/batch.ts")],
    outfile,
    bundle: true,
    packages: "external",
    format: "esm",
    platform: "node",
    logLevel: "error",
    plugins: [withSetters],
  });
  return async (options) => JSON.parse(await node(root, outfile, JSON.stringify(options)));
}
