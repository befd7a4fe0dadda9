// Bundles console/ into a module of two strings, so that the package serves the console without reading any file.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

const pathOf = (file) => fileURLToPath(new URL(`../${file}`, import.meta.url));

function bundle(entry) {
  const { outputFiles } = buildSync({
    entryPoints: [pathOf(entry)],
    bundle: true,
    minify: true,
    format: "esm",
    target: ["chrome120", "firefox120", "safari17"],
    write: false,
  });
  const text = outputFiles[0].text.trim();
  if (/<\/(script|style)|<!--/i.test(text)) throw new Error(`${entry} holds text that would end its inline element.`);
  return JSON.stringify(text);
}

const target = pathOf("src/admin/console.generated.ts");
const source = `// Written by scripts/build-console.js from console/.
export const SCRIPT: string = ${bundle("console/main.ts")};
export const STYLE: string = ${bundle("console/styles/index.css")};
`;
if (!existsSync(target) || readFileSync(target, "utf8") !== source) writeFileSync(target, source);
