// Times each report on GitHub's schema, as a process of the built command: npm run bench:cli -- [bin.js] [runs]
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";

const [bin = "dist/esm/src/cli/bin.js", runs = "5"] = process.argv.slice(2);
const TARGET_SECONDS = 2;

const github = readFileSync("node_modules/@octokit/graphql-schema/schema.graphql", "utf8");
const types = Array.from(github.matchAll(/^type (\w+)/gm), ([, name]) => name);
/** GitHub's schema with a permission on each of these types. */
const guarding = (names) =>
  github + names.map((name) => `\nextend type ${name} @permission(name: "${name}:read")`).join("");

const folder = mkdtempSync(join(tmpdir(), "permissions-bench-"));
writeFileSync(join(folder, "old.graphql"), guarding(types));
writeFileSync(join(folder, "new.graphql"), guarding(types.filter((_, index) => index % 10 !== 0)));

function time(command, expectedStatus) {
  const start = performance.now();
  const options = { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 28 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [resolve(bin), ...command.split(" ")], options);
  if (status !== expectedStatus || stdout === "") throw new Error(`${command} exited with ${status}: ${stderr}`);
  return (performance.now() - start) / 1000;
}

console.log(`${(github.length / 1e6).toFixed(1)} MB of SDL, ${types.length} guarded types; ${runs} runs each`);
console.log(`Node.js ${process.version}, ${cpus().length} × ${cpus()[0]?.model}\n`);
try {
  for (const [command, status] of Object.entries({
    "list old.graphql": 0,
    "explain old.graphql Query.node": 0,
    "check new.graphql": 0,
    "types old.graphql": 0,
    "diff old.graphql new.graphql": 1,
  })) {
    const seconds = Array.from({ length: Number(runs) }, () => time(command, status)).sort((a, b) => a - b);
    const median = seconds[Math.floor(seconds.length / 2)]!;
    const verdict = median < TARGET_SECONDS ? "" : `  over the target of ${TARGET_SECONDS} s`;
    console.log(
      `${command.padEnd(32)} median ${median.toFixed(2)} s, slowest ${seconds.at(-1)!.toFixed(2)} s${verdict}`,
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
