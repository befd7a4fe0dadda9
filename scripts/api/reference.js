// Writes the reference of every export, from the TSDoc comments in the source.
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { tsImport } from "tsx/esm/api";
import ts from "typescript";
import { root } from "../support/project.js";

export const REFERENCE = join(root, "docs/reference.md");

const INTRODUCTION = `# Reference

Every export, by the path that you import it from, and then the edge cases of the command line. The examples leave out
their imports. This page is made from the source, by \`npm run check:api -- --update\`.`;

/** The page's text. Throws if an export has no comment, or a function no example. */
export async function reference() {
  const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent({ ...config, include: [] }, ts.sys, root);
  const entries = Object.entries(options.paths).map(([name, [file]]) => ({ name, file: join(root, file) }));
  const program = ts.createProgram(
    entries.map(({ file }) => file),
    options,
  );
  const checker = program.getTypeChecker();

  const missing = [];
  const sections = entries.map(({ name, file }) => {
    const exports = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
    const described = exports
      .map((each) => describe(each, checker))
      .sort((a, b) => a.isType - b.isType || a.name.localeCompare(b.name, "en"));
    missing.push(...described.flatMap((each) => (each.lacks ? `${each.name} of ${name} has no ${each.lacks}.` : [])));
    return [`## \`${name}\``, ...described.map(({ text }) => text)].join("\n\n");
  });
  if (missing.length > 0) throw new Error(missing.join("\n"));
  const page = [INTRODUCTION, ...sections, await commandLine()].join("\n\n");
  return format(page, { ...(await resolveConfig(REFERENCE)), filepath: REFERENCE });
}

async function commandLine() {
  const { COMMAND_DETAILS, SCHEMA_DETAILS } = await tsImport("../../src/cli/details.ts", import.meta.url);
  const commands = Object.entries(COMMAND_DETAILS).map(([name, text]) => `### \`${name}\`\n${text}`);
  return [`## \`graphql-permissions\`\n${SCHEMA_DETAILS}`, ...commands].join("\n\n");
}

function describe(exported, checker) {
  // A default export has its comment on the `export default`.
  const symbol =
    exported.flags & ts.SymbolFlags.Alias && exported.name !== "default"
      ? checker.getAliasedSymbol(exported)
      : exported;
  const [declaration] = symbol.declarations;
  const comment = commentOf(symbol, checker);
  const tags = (name) =>
    symbol.getJsDocTags(checker).flatMap((tag) => (tag.name === name ? ts.displayPartsToString(tag.text) : []));
  const examples = tags("example").map((code) => `\`\`\`ts\n${code.replaceAll("\\@", "@")}\n\`\`\``);
  const isFunction = ts.isFunctionDeclaration(declaration);
  const isType = !(symbol.flags & ts.SymbolFlags.Value);
  const parameters = isFunction ? `(${declaration.parameters.map(parameterOf).join(", ")})` : "";
  const parts = [
    `### \`${isType ? "type " : ""}${exported.name}${parameters}\``,
    comment,
    ...tags("throws").map((text) => `Throws ${text}`),
    ...examples,
    ...(isFunction
      ? optionsOf(declaration, checker)
      : [membersOf(checker.getDeclaredTypeOfSymbol(symbol), checker, "member")]),
  ];
  const lacks = comment === "" ? "comment" : isFunction && examples.length === 0 && "example";
  return { name: exported.name, isType, lacks, text: parts.filter(Boolean).join("\n\n") };
}

const commentOf = (symbol, checker) => ts.displayPartsToString(symbol.getDocumentationComment(checker));

function parameterOf({ name, questionToken, initializer, dotDotDotToken }) {
  const word = ts.isIdentifier(name) ? name.text : "options";
  return `${dotDotDotToken ? "..." : ""}${word}${(questionToken ?? initializer) ? "?" : ""}`;
}

function optionsOf({ parameters }, checker) {
  return parameters
    .filter((parameter) => parameterOf(parameter).startsWith("options"))
    .map((parameter) => membersOf(checker.getNonNullableType(checker.getTypeAtLocation(parameter)), checker, "option"));
}

/** A list of the members that this package declares. */
function membersOf(type, checker, what) {
  const isOurs = ({ name, declarations = [] }) =>
    !/^(__@|#)/.test(name) && declarations.some((each) => !each.getSourceFile().fileName.includes("node_modules"));
  const lines = checker
    .getPropertiesOfType(type)
    .filter(isOurs)
    .map((member) => {
      const [declaration] = member.declarations;
      const parameters = declaration.parameters ? `(${declaration.parameters.map(parameterOf).join(", ")})` : "";
      const comment = commentOf(member, checker).replaceAll(/\s+/g, " ");
      return `- \`${member.name}${declaration.questionToken ? "?" : ""}${parameters}\`${comment && `: ${comment}`}`;
    });
  return lines.length === 0 ? "" : `Its ${what}s:\n\n${lines.join("\n")}`;
}
