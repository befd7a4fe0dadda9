// ESLint rules for the imports within src/ and console/. Type imports count too.
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import ts from "typescript";
import { root } from "../support/project.js";

const src = join(root, "src");
const nameOf = (file) => relative(src, file).replaceAll(sep, "/");
const shortNameOf = (file) => nameOf(file).replace(/^\.\.\//, "");
const fileOf = (importer, specifier) => resolve(dirname(importer), specifier.replace(/\.js$/, ".ts"));

/** Calls `check` with the file that each relative import names, and reports what it returns. */
function onEachImport(context, check) {
  function visit({ source }) {
    if (typeof source?.value !== "string" || !source.value.startsWith(".")) return;
    const message = check(fileOf(context.filename, source.value));
    if (message) context.report({ node: source, message });
  }
  const nodes = [
    "ImportDeclaration",
    "ImportExpression",
    "ExportNamedDeclaration",
    "ExportAllDeclaration",
    "TSImportType",
  ];
  return Object.fromEntries(nodes.map((node) => [node, visit]));
}

/** Its option names the folders that each folder builds on. It may import those, and all that they build on. */
const direction = {
  meta: { schema: [{ type: "object" }] },
  create(context) {
    const [layers] = context.options;
    const [layer, ...rest] = nameOf(context.filename).split("/");
    // The files at the top of src/ are entries, which export from anywhere.
    if (rest.length === 0) return {};
    const allowed = new Set([layer]);
    for (const each of allowed) for (const below of layers[each] ?? []) allowed.add(below);

    return onEachImport(context, (file) => {
      if (!Object.hasOwn(layers, layer)) return `Add src/${layer} to LAYERS in eslint.config.js.`;
      const [target] = nameOf(file).split("/");
      if (target === ".." || allowed.has(target)) return undefined;
      return `src/${layer} may not import from src/${target}, only from ${[...allowed].join(", ")}.`;
    });
  },
};

const importsByFile = new Map();

function importsOf(file) {
  if (!existsSync(file)) return [];
  const { mtimeMs } = statSync(file);
  if (importsByFile.get(file)?.mtimeMs !== mtimeMs) {
    const specifiers = ts.preProcessFile(readFileSync(file, "utf8")).importedFiles.map(({ fileName }) => fileName);
    const files = specifiers.filter((each) => each.startsWith(".")).map((each) => fileOf(file, each));
    importsByFile.set(file, { mtimeMs, files });
  }
  return importsByFile.get(file).files;
}

const noCycle = {
  create: (context) =>
    onEachImport(context, (first) => {
      const chains = new Map([[first, [context.filename, first]]]);
      for (const [file, chain] of chains) {
        if (file === context.filename) return `These import one another: ${chain.map(shortNameOf).join(" → ")}.`;
        for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
      }
      return undefined;
    }),
};

export const importRules = { rules: { direction, "no-cycle": noCycle } };
