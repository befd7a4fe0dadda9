// Puts the library and the peers that some tests import into one file, as a production build of a server would.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { join } from "node:path";
import { build, transform } from "esbuild";
import { minify } from "terser";
import { root } from "../support/project.js";

// What the tests import of these comes from the bundle. Other packages, such as database drivers, stay outside it.
const BUNDLED =
  /graphql|grafast|apollo|envelop|mercurius|fastify|nestjs|pothos|reflect-metadata|class-transformer|rxjs/;
const KEPT_OUT = /^(@opentelemetry|@octokit|@graphql-codegen|@nestjs\/typeorm)/;
// Large, or shared with the tests.
const NEVER_BUNDLED = ["typescript", "ts-morph", "drizzle-orm", "typeorm", "pg", "postgres", "@prisma/*"];

export const MINIFIERS = {
  esbuild: async (code) => (await transform(code, { minify: true, drop: ["console"], format: "cjs" })).code,
  terser: async (code) => (await minify(code, { toplevel: true })).code,
};

/** The packages and the modules of `src/` that these files import, also from the applications that they hold as text. */
export function packagesImportedBy(files) {
  const names = files
    .flatMap((file) => [...readFileSync(file, "utf8").matchAll(/(?:from |import[ (])"([\w@/.-]+)"/g)])
    .map(([, name]) => name.replace(/^(\.\.\/)+src\//, "./src/"));
  const isWanted = (name) =>
    name.startsWith("./src/") || (/^[@\w]/.test(name) && BUNDLED.test(name) && !KEPT_OUT.test(name));
  return [...new Set(names)].filter(isWanted);
}

/** A CommonJS module with a function for each package, which loads it. */
export async function bundle(packages) {
  const loaders = packages.map((name) => `"${name}": () => require("namespace:${name}").namespace`);
  const { outputFiles } = await build({
    stdin: { contents: `module.exports = { ${loaders.join(",")} };`, resolveDir: root },
    bundle: true,
    platform: "node",
    write: false,
    logLevel: "error",
    external: NEVER_BUNDLED,
    define: { "import.meta.url": "bundleUrl", "import.meta.dirname": "__dirname" },
    banner: { js: `const bundleUrl = require("node:url").pathToFileURL(__filename).href;` },
    plugins: [namespaces, leavingOut],
  });
  // Nest's own serializer asks for this class by its name, so an application's build has to keep that one.
  return outputFiles[0].text.replace(/provide: Reflector\d*\.name/, 'provide: "Reflector"');
}

// Through an `import`, so that a package with two builds gives the one that the library gets.
const namespaces = {
  name: "namespaces",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^namespace:/ }, ({ path }) => ({ path: path.slice(path.indexOf(":") + 1), namespace: "of" }));
    onLoad({ filter: /./, namespace: "of" }, ({ path }) => ({
      contents: `export * as namespace from "${path}";`,
      resolveDir: root,
    }));
  },
};

// Nest and others ask for packages that they can do without. And the peers' own helpers would only cost minutes.
const leavingOut = {
  name: "leaving out",
  setup({ onResolve, resolve }) {
    onResolve({ filter: /^[@\w]/ }, async ({ path, kind, resolveDir, importer, pluginData }) => {
      if (pluginData === "again" || isBuiltin(path) || !importer.includes("node_modules")) return undefined;
      const found = await resolve(path, { kind, resolveDir, importer, pluginData: "again" });
      if (found.errors.length > 0) return { external: true };
      if (kind !== "require-call" || BUNDLED.test(path)) return undefined;
      return { path: createRequire(importer).resolve(path), external: true };
    });
  },
};

/** Writes the bundle, a module that stands in for each package, and `aliases.json`, with a pattern for each. */
export function writeBundle(folder, code, packages) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "bundle.cjs"), code);
  const aliases = packages.map((name, index) => {
    const file = join(folder, `${index}.cjs`);
    writeFileSync(file, `module.exports = { __esModule: true, ...require("./bundle.cjs")["${name}"]() };`);
    return [`^${name.replace("./src/", "(?:\\.\\./)+src/")}$`, file];
  });
  writeFileSync(join(folder, "aliases.json"), JSON.stringify(aliases));
}
