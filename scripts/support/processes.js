import { execFile } from "node:child_process";
import { availableParallelism } from "node:os";
import { promisify } from "node:util";

// In the environment, so that they reach the install that npm runs inside a git dependency too.
const SETTINGS = {
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_loglevel: "error",
  APOLLO_TELEMETRY_DISABLED: "true",
  // Installing Prisma would otherwise report its use, and download engines that no test needs.
  CHECKPOINT_DISABLE: "1",
  PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
  PRISMA_QUERY_ENGINE_LIBRARY: process.execPath,
};

/** Gives what the command printed. If it fails, the error's message holds all its output. */
export async function run(cwd, command, ...args) {
  const options = { cwd, env: { ...process.env, ...SETTINGS }, maxBuffer: Infinity, timeout: 900_000 };
  try {
    return (await promisify(execFile)(command, args, options)).stdout;
  } catch (cause) {
    throw new Error(`${cause.message}\n${cause.stdout ?? ""}`, { cause });
  }
}

export const node = (cwd, ...args) => run(cwd, process.execPath, ...args);

/** Like `items.map(work)`, with one item in progress for each core. After a failure, no further item starts. */
export async function mapOnAllCores(items, work) {
  const results = [];
  const failures = [];
  const queue = items.entries();
  async function drain() {
    for (const [index, item] of queue) {
      if (failures.length === 0) results[index] = await work(item, index).catch((error) => failures.push(error));
    }
  }
  await Promise.all(Array.from({ length: availableParallelism() }, drain));
  if (failures.length > 0) throw failures[0];
  return results;
}

/** Prints whether the claim holds and how long it took to find out. A failure sets the exit status. */
export async function holds(claim, work) {
  const started = Date.now();
  try {
    await work();
  } catch (error) {
    console.error(`FAIL ${claim}\n${error.message}`);
    process.exitCode = 1;
    return false;
  }
  console.log(`ok   ${claim} (${Math.round((Date.now() - started) / 1000)} s)`);
  return true;
}
