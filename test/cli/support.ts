import { spawn } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { buildSync } from "esbuild";
import { globSync } from "tinyglobby";
import { expect, onTestFinished } from "vitest";
import { run } from "../../src/cli/program.js";

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries<any>(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** Makes a folder with these files the working directory, for the length of a test. */
export function inFolder(files) {
  const [before, folder] = [process.cwd(), mkdtempSync(join(tmpdir(), "permissions-cli-"))];
  writeFiles(folder, files);
  process.chdir(folder);
  onTestFinished(() => {
    process.chdir(before);
    rmSync(folder, { recursive: true });
  });
  return folder;
}

/** Runs the program in this process. */
export async function cli(args, env = {}, program = run) {
  let [out, err] = ["", ""];
  const host = { env, writeOut: (text) => (out += text), writeErr: (text) => (err += text) };
  const status = await program(typeof args === "string" ? args.split(" ").filter(Boolean) : args, host);
  return { status, out, err };
}

/** Runs a command on one SDL file, which it finds as `s.graphql`. */
export function onSdl(sdl, args) {
  inFolder({ "s.graphql": sdl });
  return cli(args);
}

export function diff(older, newer, options = "") {
  inFolder({ "old.graphql": older, "new.graphql": newer });
  return cli(`diff old.graphql new.graphql ${options}`);
}

/** The changes between two texts of SDL, such as "wider Query.f". */
export async function changes(older, newer) {
  const { status, out } = await diff(older, newer, "--json");
  const report = JSON.parse(out);
  const found = report.changes.map(({ change, coordinate }) => `${change} ${coordinate}`);
  expect(report.widens).toBe(found.some((line) => /^(wider|open) /.test(line)));
  expect(status).toBe(Number(report.widens));
  return found;
}

/** A project outside the repository, with the package built into it and only these other packages. */
export function installPackage(packages) {
  const project = mkdtempSync(join(tmpdir(), "permissions-project-"));
  const installed = join(project, "node_modules", "graphql-granular-permissions");
  const entryPoints = globSync(["src/**/*.ts", "schema/*.ts"]);
  const build = { entryPoints, outbase: ".", platform: "node", target: "es2022", logLevel: "error" } as const;
  for (const format of ["esm", "cjs"] as const) {
    const sources = entryPoints.filter((file) => format === "esm" || !file.startsWith("src/cli/"));
    buildSync({ ...build, entryPoints: sources, format, outdir: join(installed, "dist", format) });
  }
  writeFiles(installed, { "dist/cjs/package.json": `{ "type": "commonjs" }` });
  cpSync("package.json", join(installed, "package.json"));
  writeFiles(project, { "package.json": `{ "type": "module" }` });

  function add(name) {
    mkdirSync(dirname(join(project, "node_modules", name)), { recursive: true });
    symlinkSync(resolve("node_modules", name), join(project, "node_modules", name), "junction");
  }
  ["graphql", "commander", "lru-cache", "tinyglobby", "@graphql-tools/utils", ...packages].forEach(add);

  return {
    folder: project,
    bin: join(installed, "dist/esm/src/cli/bin.js"),
    remove: () => rmSync(project, { recursive: true }),
    /** Writes the files, then runs the installed program in this process. A module still gets a process of its own. */
    async run(args, files = {}) {
      writeFiles(project, files);
      const before = process.cwd();
      process.chdir(project);
      const program = createRequire(import.meta.url)(join(installed, "dist/esm/src/cli/program.js"));
      return cli(args, {}, program.run).finally(() => process.chdir(before));
    },
    /** Writes the files, then runs the command as a process of its own. */
    async spawn(args, files = {}, env = {}) {
      writeFiles(project, files);
      const child = spawn(process.execPath, [this.bin, ...args.split(" ")], {
        cwd: project,
        env: { ...process.env, ...env },
      });
      let [out, err] = ["", ""];
      child.stdout.setEncoding("utf8").on("data", (text) => (out += text));
      child.stderr.setEncoding("utf8").on("data", (text) => (err += text));
      const status = await new Promise((done) => child.on("close", done));
      return { status, out, err };
    },
  };
}
