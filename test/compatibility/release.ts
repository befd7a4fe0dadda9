// A release's own code, built from the repository's history.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

export const RELEASES = ["81179e4", "c28b326"];

const root = fileURLToPath(new URL("../..", import.meta.url));

/** False in a shallow clone, or in a copy without the history. */
export const hasCommit = (commit) => spawnSync("git", ["cat-file", "-e", commit], { cwd: root }).status === 0;

/** The main entry and one other of a commit, or without one of the working tree, and its migrations. */
export async function loadRelease(commit?: string, entry = "src/drizzle.ts") {
  // Inside the project, so that it finds the same graphql and drivers.
  mkdirSync(join(root, ".data"), { recursive: true });
  const folder = mkdtempSync(join(root, ".data", "release-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  if (commit !== undefined) {
    const input = execFileSync("git", ["archive", commit, "src", "schema"], { cwd: root, maxBuffer: 2 ** 26 });
    execFileSync("tar", ["-x", "-C", folder], { input });
  }
  const [source, outfile] = [commit === undefined ? root : folder, join(folder, "library.cjs")];
  await build({
    stdin: { contents: `export * from "./src/index.ts"; export * from "./${entry}";`, resolveDir: source },
    bundle: true,
    platform: "node",
    packages: "external",
    tsconfigRaw: {},
    outfile,
  });
  return {
    library: createRequire(outfile)(outfile),
    migrations: { migrationsFolder: join(source, "schema/migrations") },
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}
