import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { onTestFinished } from "vitest";

/** Writes files into a folder inside the project, where its dependencies resolve, for the length of a test. */
export function writeScratch(files) {
  mkdirSync(".data", { recursive: true });
  const folder = mkdtempSync(join(process.cwd(), ".data", "scratch-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return Object.entries<string>(files).map(([name, text]) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  });
}

/** What the compiler finds wrong in these files, under the project's strict settings. */
export function typeErrors(paths, options = {}) {
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const base = ts.parseJsonConfigFileContent({ ...config, include: [] }, ts.sys, process.cwd()).options;
  const program = ts.createProgram(paths, { ...base, ...options });
  return paths
    .flatMap((path) => ts.getPreEmitDiagnostics(program, program.getSourceFile(path)))
    .map((diagnostic) => ts.formatDiagnostic(diagnostic, ts.createCompilerHost(base)));
}
