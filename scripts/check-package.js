// Tries the package as its users get it: from the packed tarball and from a git URL, in empty projects.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";

const root = fileURLToPath(new URL("..", import.meta.url));
const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const scratch = mkdtempSync(join(tmpdir(), "package-check-"));

const SERVER_PACKAGES = ["@apollo/server", "@graphql-tools/schema"];
const DATABASE_PACKAGES = ["drizzle-orm", "drizzle-kit", "postgres", "@electric-sql/pglite"];

const subpaths = Object.keys(manifest.exports);
const files = subpaths.filter((subpath) => typeof manifest.exports[subpath] === "string");
const entries = subpaths.filter((subpath) => !files.includes(subpath));
const specifierOf = (subpath) => manifest.name + subpath.slice(1);
const withVersions = (...names) => names.map((name) => `${name}@${manifest.devDependencies[name]}`);

async function run(cwd, command, ...args) {
  // npm passes settings in the environment on to the install that it runs inside a git dependency.
  const settings = { npm_config_prefer_offline: "true", npm_config_audit: "false", npm_config_fund: "false" };
  const options = { cwd, env: { ...process.env, ...settings }, maxBuffer: Infinity, timeout: 600_000 };
  return (await promisify(execFile)(command, args, options)).stdout;
}

const node = (cwd, ...args) => run(cwd, process.execPath, ...args);
const bin = (cwd, name, ...args) => run(cwd, join(cwd, "node_modules/.bin", name), ...args);

async function step(claim, work) {
  const started = Date.now();
  try {
    await work();
  } catch (cause) {
    console.error(`FAIL ${claim}\n${cause.message}\n${cause.stdout ?? ""}`);
    throw new Error(claim, { cause });
  }
  console.log(`ok   ${claim} (${Math.round((Date.now() - started) / 1000)} s)`);
}

/** A project that has the fixtures and no dependencies. */
function newProject(name) {
  const folder = join(scratch, name);
  cpSync(join(root, "scripts/package-check"), folder, { recursive: true });
  rmSync(join(folder, "tsconfig.json"));
  writeFileSync(join(folder, "package.json"), JSON.stringify({ name, private: true, type: "module" }));
  return folder;
}

/** Compiles a fixture as an ES module and as CommonJS, which have declarations of their own. */
function compile(project, name, ...flags) {
  const copies = [`${name}.mts`, `${name}.cts`].map((copy) => join(project, copy));
  for (const copy of copies) cpSync(join(project, `${name}.ts`), copy);
  const tsc = join(root, "node_modules/typescript/bin/tsc");
  return node(project, tsc, "--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", ...flags, ...copies);
}

async function checkTarball() {
  const tarball = join(scratch, `${manifest.name}-${manifest.version}.tgz`);
  await step("the package builds and packs", () => run(root, "npm", "pack", "--pack-destination", scratch));
  await step("publint finds nothing", () => bin(root, "publint", "run", tarball, "--strict"));
  await step("the types are right for every module resolution", () =>
    bin(root, "attw", tarball, "--no-definitely-typed", "--exclude-entrypoints", ...files),
  );

  const project = newProject("from-tarball");
  await step("the root entry loads with graphql alone", async () => {
    await run(project, "npm", "install", tarball, ...withVersions("graphql"));
    for (const peer of Object.keys(manifest.peerDependenciesMeta)) {
      assert(!existsSync(join(project, "node_modules", peer)), `The optional peer ${peer} was installed.`);
    }
    await node(project, "load.js", manifest.name);
  });
  await step("its types compile with graphql alone", () => compile(project, "root-types"));
  for (const name of Object.keys(manifest.bin)) {
    await step(`${name} --help runs`, async () => assert.match(await bin(project, name, "--help"), /Usage:/));
  }

  await step("Apollo Server serves an allowed and a denied field", async () => {
    await run(project, "npm", "install", ...withVersions(...SERVER_PACKAGES, ...DATABASE_PACKAGES, "@types/node"));
    await node(project, "serve.js");
  });
  await step(`all ${entries.length} entries load by import and by require, and the exported files exist`, async () => {
    await node(project, "load.js", ...entries.map(specifierOf));
    for (const file of files) await node(project, "--print", `require.resolve(${JSON.stringify(specifierOf(file))})`);
  });
  // Drizzle's own declarations refer to drivers that are not installed.
  await step("a TypeScript server compiles", () => compile(project, "server-types", "--skipLibCheck"));
  await step("drizzle-kit migrates the re-exported tables, and the catalog and the roles work in them", async () => {
    const output = await bin(project, "drizzle-kit", "generate");
    // drizzle-kit can fail with status 0.
    assert(existsSync(join(project, "migrations")) && readdirSync(join(project, "migrations")).length > 1, output);
    await bin(project, "drizzle-kit", "migrate");
    await node(project, "reconcile.js");
  });
}

async function checkGitUrl() {
  await step("an install from a git URL serves the same two fields", async () => {
    // A repository of the working tree, so that changes count before they are committed.
    const repository = join(scratch, "repository");
    const listed = await run(root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
    for (const file of listed.split("\0").filter((each) => each && existsSync(join(root, each)))) {
      cpSync(join(root, file), join(repository, file));
    }
    const git = (...args) => run(repository, "git", "-c", "user.name=check", "-c", "user.email=", ...args);
    await git("init");
    await git("add", ".");
    await git("commit", "--no-gpg-sign", "--no-verify", "--message=Check the package");

    const project = newProject("from-git");
    const url = `git+${pathToFileURL(repository).href}`;
    await run(project, "npm", "install", url, ...withVersions("graphql", ...SERVER_PACKAGES));
    await node(project, "serve.js");
  });
}

try {
  assert(manifest.scripts.prepare, 'package.json needs a "prepare" script that builds, for npm pack and for git URLs.');
  const outcomes = await Promise.allSettled([checkTarball(), checkGitUrl()]);
  const failures = outcomes.filter(({ status }) => status === "rejected");
  for (const { reason } of failures) console.error(`The package check failed: ${reason.message}`);
  process.exitCode = failures.length > 0 ? 1 : 0;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
