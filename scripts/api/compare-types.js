// Has the compiler prove that the current declarations can stand in for the released ones.
import { join } from "node:path";
import ts from "typescript";
import { root } from "../support/project.js";
import { EDITS, MADE_BY_LIBRARY, TYPE_ARGUMENTS, WRITTEN_BY_USERS } from "./variance.js";

const OPTIONS = {
  strict: true,
  skipLibCheck: true,
  module: ts.ModuleKind.NodeNext,
  types: ["node"],
  lib: ["lib.es2023.d.ts"],
};
const pathOf = (...parts) => join(root, "api", ...parts).replaceAll("\\", "/");

const parsedDependencies = new Map();

export function typeProblems(released, current) {
  const entries = Object.keys(released).filter((name) => name.endsWith(".d.ts"));
  const files = new Map([
    ...Object.entries(current).map(([name, text]) => [pathOf("current", name), withPlainKeys(text)]),
    ...entries.map((name) => [pathOf("released", name), withPlainKeys(released[name])]),
  ]);
  const host = hostFor(files);
  const declarations = entries.flatMap((name) => [pathOf("released", name), pathOf("current", name)]);
  const checker = ts.createProgram(declarations, OPTIONS, host).getTypeChecker();
  const exportsOf = (side, name) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(host.getSourceFile(pathOf(side, name))))
      .map((each) => [each.name, each.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(each) : each]);

  const problems = [];
  const proofs = entries.map((name) => pathOf(name.replace(".d.ts", ".ts")));
  for (const [index, name] of entries.entries()) {
    const [before, now] = ["released", "current"].map((side) => new Set(placesIn(checker, exportsOf(side, name))));
    problems.push(...[...before].filter((place) => !now.has(place)).map((place) => `${name}: ${place} is gone.`));
    files.set(proofs[index], proofFor(name, exportsOf("released", name)));
  }
  for (const path of entries.map((name) => pathOf("released", name))) {
    files.set(path, withStrictMethods(withEdits(files.get(path))));
  }
  const program = ts.createProgram(proofs, OPTIONS, hostFor(files));
  for (const [index, name] of entries.entries()) {
    const source = program.getSourceFile(proofs[index]);
    for (const { start, messageText } of ts.getPreEmitDiagnostics(program, source)) {
      const claim = source.text.split("\n")[source.getLineAndCharacterOfPosition(start ?? 0).line];
      problems.push(`${name}: ${claim}\n${ts.flattenDiagnosticMessageText(messageText, "\n")}`);
    }
  }
  return problems;
}

/** A program with one claim on each line. */
function proofFor(name, exported) {
  const module = name.replace(".d.ts", ".js");
  const lines = ["released", "current"].map((side) => `import * as ${side} from "./${side}/${module}";`);
  for (const [name, { flags, declarations }] of exported) {
    if (flags & ts.SymbolFlags.Value) lines.push(`current.${name} satisfies typeof released.${name};`);
    if (!(flags & ts.SymbolFlags.Type)) continue;
    const parameters = TYPE_ARGUMENTS[name] ?? declarations[0].typeParameters?.map((_, index) => `"${index}"`);
    const type = parameters ? `${name}<${parameters.join(", ")}>` : name;
    if (!MADE_BY_LIBRARY.includes(name)) lines.push(`(value: released.${type}): current.${type} => value;`);
    if (!WRITTEN_BY_USERS.includes(name)) lines.push(`(value: current.${type}): released.${type} => value;`);
  }
  return lines.join("\n");
}

/** Every place that a program can name, such as `openRoles(1).listen`. Assignability does not miss an optional one. */
function* placesIn(checker, exported) {
  const isOwn = (declaration) => declaration?.getSourceFile().fileName.startsWith(pathOf("/"));
  function* below(place, type, above) {
    yield place;
    if (above.includes(type) || above.length > 12) return;
    const visit = (suffix, inner) => below(place + suffix, inner, [...above, type]);
    if (type.isStringLiteral()) yield `${place} = "${type.value}"`;
    if (type.isUnionOrIntersection()) for (const part of type.types) yield* visit("", part);
    if (!(type.flags & ts.TypeFlags.Object)) return;
    for (const inner of type.objectFlags & ts.ObjectFlags.Reference ? checker.getTypeArguments(type) : []) {
      if (!inner.isThisType && !isOwn(type.symbol?.declarations?.[0])) yield* visit("", inner);
    }
    for (const member of type.getProperties().filter(({ declarations }) => isOwn(declarations?.[0]))) {
      yield* visit(`.${member.name}`, checker.getTypeOfSymbol(member));
    }
    for (const values of checker.getIndexInfosOfType(type)) yield* visit("", values.type);
    for (const signature of type.getCallSignatures().filter(({ declaration }) => isOwn(declaration))) {
      for (const [index, each] of signature.parameters.entries())
        yield* visit(`(${index})`, checker.getTypeOfSymbol(each));
      yield* visit("()", signature.getReturnType());
    }
  }
  for (const [name, symbol] of exported) {
    const isValue = symbol.flags & ts.SymbolFlags.Value && !(symbol.flags & ts.SymbolFlags.Class);
    yield* below(name, isValue ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol), []);
  }
}

/** Makes each unique symbol a string, since the two reports would otherwise declare two different ones. */
function withPlainKeys(text) {
  return text.replace(/^declare const (\w+): unique symbol;/gm, 'declare const $1: "$1";');
}

function withEdits(text) {
  return EDITS.reduce((edited, [from, to]) => edited.replaceAll(from, to), text);
}

/** Writes each method and its overloads as a property. The compiler would let a method's parameters narrow. */
function withStrictMethods(text) {
  const overloads = /^( +)(?!constructor)(\w+\??)[<(].*;\n(?:\1\2[<(].*;\n)*/gm;
  return text.replace(
    overloads,
    (lines, indent, name) => `${indent}${name}: {${lines.replaceAll(indent + name, "")}};\n`,
  );
}

/** A compiler host that reads these files from memory, and parses every file once. */
function hostFor(files) {
  const host = ts.createCompilerHost(OPTIONS);
  const { fileExists, readFile, getSourceFile } = host;
  const parsed = new Map();
  function parseOnce(path, ...rest) {
    const cache = files.has(path) ? parsed : parsedDependencies;
    return cache.get(path) ?? cache.set(path, getSourceFile(path, ...rest)).get(path);
  }
  return Object.assign(host, {
    directoryExists: undefined,
    fileExists: (path) => files.has(path) || fileExists(path),
    readFile: (path) => files.get(path) ?? readFile(path),
    getSourceFile: parseOnce,
  });
}
