import { statSync, type Stats } from "node:fs";
import { join, resolve, sep } from "node:path";
import { UnusableInput } from "../unusable-input.js";

const SDL_FILES = "**/*.{graphql,graphqls,gql}";

/** The files that paths, folders and globs stand for, each once. */
export async function findFiles(inputs: readonly string[]): Promise<string[]> {
  const files = new Map<string, string>();
  for (const input of inputs) for (const file of await expand(input)) files.set(resolve(file), file);
  return [...files.values()];
}

/** Undefined for what is no path, as a glob may not even be a legal one. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EACCES") throw new UnusableInput(`${path}: permission denied.`);
    return undefined;
  }
}

async function expand(input: string): Promise<string[]> {
  if (input === "") throw new UnusableInput("A schema's path is empty.");
  // What exists is taken as it is, even if its name holds brackets.
  const stats = statOf(input);
  if (stats !== undefined && !stats.isDirectory()) return [input];

  const { glob, isDynamicPattern } = await import("tinyglobby");
  const ignore = input.includes("node_modules") && stats === undefined ? [] : ["**/node_modules/**"];
  if (stats !== undefined) {
    const found = await glob(SDL_FILES, { cwd: input, ignore, caseSensitiveMatch: false });
    if (found.length === 0) throw new UnusableInput(`${input}: the folder holds no .graphql, .graphqls or .gql file.`);
    return found.sort().map((file) => join(input, file));
  }
  const pattern = input.replaceAll(sep, "/");
  if (!isDynamicPattern(pattern)) throw new UnusableInput(`${input}: no such file or folder.`);
  const found = await glob(pattern, { ignore, expandDirectories: false, absolute: resolve(input) === input });
  if (found.length === 0) throw new UnusableInput(`${input}: no file matches.`);
  return found.sort();
}
