// The process that `read-module.ts` starts: it loads one module and answers with a summary of its schema.
import { spawnSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { GraphQLSchema } from "graphql";
import { ensureGuarded } from "../../protect/ensure-guarded.js";
import type { ConfigProblem } from "../../rules/problems.js";
import { settingsOf } from "../../enforce/installed-guards.js";
import { messageOf } from "../../util/describe-value.js";
import { ruleError } from "../finding.js";
import { failedSummary, summarize, type SchemaSummary } from "../schema-summary.js";
import { UnusableInput } from "../unusable-input.js";
import { withView, type Holding } from "../view.js";
import type { ModuleAnswer } from "./read-module.js";

type Exports = Record<string, unknown>;

// Taken away, so that the module does not mistake them for its own arguments.
const [file = "", exportName = "", request = "{}"] = process.argv.splice(2);
const { holding } = JSON.parse(request) as { holding?: Holding };

process.on("uncaughtException", fail).on("disconnect", () => process.exit());
process.channel?.unref();
try {
  const schema = await findSchema((await import(pathToFileURL(file).href)) as Exports);
  const summary = summarize(schema);
  if (summary.errors.length === 0 && settingsOf(schema) !== undefined) ensureGuarded(schema);
  answer({ summary: await withView(summary, schema, holding) });
} catch (error) {
  fail(error);
}

function answer(result: { summary: SchemaSummary } | { failure: string }): void {
  // Stays alive until the parent has read it.
  process.channel?.ref();
  process.send?.({ tag: "graphql-permissions", ...result } satisfies ModuleAnswer);
}

function fail(error: unknown): void {
  // By name, since the module may have loaded the CommonJS copy of the class.
  const { name, problems = [] } = (error ?? {}) as { name?: unknown; problems?: ConfigProblem[] };
  if (name === "PermissionConfigError" && problems.length > 0) {
    answer({ summary: failedSummary(problems.map(ruleError)) });
  } else {
    answer({
      failure: error instanceof UnusableInput ? error.message : `failed to load: ${describeFailure(error)}`,
    });
  }
}

async function findSchema(namespace: Exports): Promise<GraphQLSchema> {
  // A CommonJS module's exports arrive as the default one.
  const inner = namespace.default;
  const isBag = typeof inner === "object" && inner !== null && !looksLikeSchema(inner) && !(inner instanceof Promise);
  const exports: Exports = isBag ? { ...namespace, ...inner } : namespace;

  const schemas = new Map<unknown, string>();
  for (const name of exportName === "" ? Object.keys(exports) : [exportName]) {
    const value = [exportName, "default", "schema"].includes(name) ? await exports[name] : exports[name];
    if (looksLikeSchema(value)) schemas.set(value, name);
  }
  const [schema] = schemas.keys();
  if (schema === undefined) {
    const what = exportName === "" ? "it exports no GraphQLSchema" : `its export ${exportName} is no GraphQLSchema`;
    throw new UnusableInput(`${what}. It exports: ${Object.keys(exports).join(", ") || "nothing"}.`);
  }
  if (schemas.size > 1) {
    const choices = Array.from(schemas.values(), (name) => `#${name}`).join(" or ");
    throw new UnusableInput(`it exports several schemas. Add ${choices} to the path, for the one that you serve.`);
  }
  if (schema instanceof GraphQLSchema) return schema;
  throw new UnusableInput(
    "its schema comes from another copy of graphql than this command's. Run the command that is installed in the " +
      "module's project. For diff, check the old version out inside that project, with no node_modules of its own.",
  );
}

function looksLikeSchema(value: unknown): boolean {
  return Object.prototype.toString.call(value) === "[object GraphQLSchema]";
}

/** Why a module did not load: the message, and the first place in the user's own code. */
function describeFailure(error: unknown): string {
  const stack = (error instanceof Error ? error.stack : undefined) ?? "";
  const place = markedPlace(stack) ?? firstOwnFrame(stack) ?? (error instanceof SyntaxError ? checkSyntax() : "");
  return messageOf(error) + (place === "" ? "" : ` (${place})`);
}

/** Reads the file, the line and the caret that Node.js puts above a syntax error. */
function markedPlace(text: string): string | undefined {
  const [, line, indent = ""] = /^(.+:\d+)\r?\n.*\r?\n(\s*)\^/.exec(text) ?? [];
  return line === undefined ? undefined : `at ${line}:${indent.length + 1}`;
}

function firstOwnFrame(stack: string): string | undefined {
  const frames = stack.split("\n").filter((line) => /^\s+at .*:\d+:\d+/.test(line));
  return frames.find((line) => !/node_modules|node:|module-process/.test(line))?.trim();
}

// The error from import() does not say where an ES module's syntax is wrong.
function checkSyntax(): string {
  const place = /js$/.test(file) && markedPlace(spawnSync(process.execPath, ["--check", file]).stderr.toString());
  return place || "run the module by itself to see where";
}
