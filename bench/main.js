// Runs the named suites, or all of them, each in a process of its own so that none warms or burdens another.
import { execFileSync } from "node:child_process";
import { cpus, totalmem } from "node:os";
import { fileURLToPath } from "node:url";
import { version } from "graphql";

const SUITES = [
  "peers",
  "objects",
  "rollout",
  "live-rules",
  "http",
  "nest",
  "startup",
  "scaling",
  "heap",
  "views",
  "view-heap",
];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : SUITES;
for (const name of chosen.filter((each) => !SUITES.includes(each))) {
  console.error(`There is no suite "${name}". Choose from ${SUITES.join(", ")}.`);
  process.exit(2);
}

const memory = Math.round(totalmem() / 2 ** 30);
console.log(`${cpus().length} × ${cpus()[0].model}, ${memory} GiB, Node.js ${process.version}, graphql ${version}`);
for (const name of chosen) {
  console.log(`\n## ${name}\n`);
  execFileSync(process.execPath, ["--expose-gc", fileURLToPath(new URL(`guard/${name}.js`, import.meta.url))], {
    stdio: "inherit",
    env: { ...process.env, NODE_ENV: "production" },
  });
}
