// Keeps reports in folders, without what a reader would only scroll past. Reading one gives back the same types.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

// As TypeScript prints them, the later lines of a declaration are indented, or begin with a closing bracket.
const LONG_DECLARATION = /^\w.*\n(?:[ }\])].*\n)+/gm;
const REPEAT = /^\/\/ As in (\S+): (.*)\n/gm;
const COLUMN = /^( +)\w+: [\w.]*PgColumn<\{\n(?:\1 .*\n)+\1\}/gm;

const headOf = (declaration) => declaration.slice(0, declaration.indexOf("\n")).replace(/[ =:|([{]+$/, "");

/**
 * The files that stand for a report. Each of Drizzle's columns takes one line, and so does a declaration that an earlier
 * file has word for word. `earlier` holds more such files, by their paths from the report's folder.
 */
export function shorten(report, earlier = {}) {
  const homes = new Map();
  function inShort(name, text) {
    if (!name.endsWith(".d.ts")) return text;
    const columnsInLine = text.replace(COLUMN, (column) => column.replace(/\n +/g, " "));
    const heads = (columnsInLine.match(LONG_DECLARATION) ?? []).map(headOf);
    return columnsInLine.replace(LONG_DECLARATION, (declaration) => {
      const head = headOf(declaration);
      if (homes.has(declaration)) return `// As in ${homes.get(declaration)}: ${head}\n`;
      // Overloads and merged interfaces begin alike, so their first line would not tell which is meant.
      if (heads.indexOf(head) === heads.lastIndexOf(head)) homes.set(declaration, name);
      return declaration;
    });
  }
  for (const [path, text] of Object.entries(earlier)) inShort(path, text);
  const names = Object.keys(report).sort((a, b) => (b === "index.d.ts") - (a === "index.d.ts") || (a < b ? -1 : 1));
  return Object.fromEntries(names.map((name) => [name, inShort(name, report[name])]));
}

export function readReport(folder) {
  function declarationAt(_, path, head) {
    const declarations = readText(join(folder, path)).match(LONG_DECLARATION) ?? [];
    const found = declarations.find((each) => headOf(each) === head);
    if (found === undefined) throw new Error(`${folder} refers to "${head}" in ${path}, which does not have it.`);
    return found;
  }
  const files = Object.entries(readFiles(folder));
  return Object.fromEntries(files.map(([name, text]) => [name, text.replace(REPEAT, declarationAt)]));
}

export function readFiles(folder) {
  return Object.fromEntries(readdirSync(folder).map((name) => [name, readText(join(folder, name))]));
}

export function writeFiles(folder, files) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
}

/** Adds a release's report beside those of the earlier releases, to which it may refer. */
export function addRelease(releases, name, report) {
  const others = readdirSync(releases);
  if (others.includes(name)) throw new Error(`${join(releases, name)} exists, and a release's report never changes.`);
  const earlier = others.flatMap((other) =>
    Object.entries(readFiles(join(releases, other))).map(([file, text]) => [`../${other}/${file}`, text]),
  );
  writeFiles(join(releases, name), shorten(report, Object.fromEntries(earlier)));
}

// Git may check the files out with CRLF.
const readText = (path) => readFileSync(path, "utf8").replaceAll("\r\n", "\n");
