// Builds dist/: ES modules, and a CommonJS copy for loaders without require(esm), such as Jest's.
import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");

function node(...args) {
  const { status } = spawnSync(process.execPath, args, { stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

rmSync("dist", { recursive: true, force: true });
node("scripts/build-console.js");
node(tsc, "-p", "tsconfig.build.json");
node(tsc, "-p", "tsconfig.build-cjs.json");
writeFileSync("dist/cjs/package.json", `${JSON.stringify({ type: "commonjs", sideEffects: false })}\n`);

// The same declarations serve both formats. Compiling them as CommonJS fails, as tsc cannot name Drizzle's types there.
for (const file of readdirSync("dist/cjs", { recursive: true }).filter((each) => each.endsWith(".js"))) {
  const declarations = file.replace(/\.js$/, ".d.ts");
  cpSync(join("dist/esm", declarations), join("dist/cjs", declarations));
}
