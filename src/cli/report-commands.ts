import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { Option, type Command } from "commander";
import { splitScopes } from "../roles/wildcards.js";
import { examples, JSON_HELP, SCHEMA_HELP } from "./help.js";
import { statOf } from "./input/find-files.js";
import { readSchema, readSoundSchema } from "./input/read-schema.js";
import { declarationLines } from "./output/declaration.js";
import { diffMarkdown } from "./output/markdown.js";
import { count } from "./output/printable.js";
import { checkLines, diffLines, explanationLines, listLines } from "./output/text.js";
import { guardedRequirements } from "./reports/check/federation.js";
import { diffAccess } from "./reports/diff.js";
import { explain } from "./reports/explain.js";
import { toText, type Terminal } from "./terminal.js";
import { UnusableInput } from "./unusable-input.js";
import { unknownGrantLines, viewText } from "./view.js";

interface Options {
  readonly json?: boolean;
  readonly strict?: boolean;
  readonly ignore?: readonly string[];
  readonly requiredBy?: readonly string[];
  readonly format?: string;
  readonly out?: string;
  readonly holding?: readonly string[] | true;
}

/** The commands that only read a schema. */
export function addReportCommands(program: Command, terminal: Terminal): void {
  program
    .command("list")
    .description("list the permissions and where they apply")
    .argument("<schema...>", SCHEMA_HELP)
    .option("--json", JSON_HELP)
    .addHelpText("after", examples("list schema.graphql", "list src/schema.ts --json"))
    .action(async (inputs: string[], options: Options) => {
      terminal.report((await readSoundSchema(inputs)).permissions, options, listLines);
    });

  program
    .command("explain")
    .description("show the effective rule of a field, and where each part was declared")
    .usage("[options] <schema...> <coordinate>")
    .argument("<schema>", SCHEMA_HELP)
    .argument("<coordinate...>", "Type.field, Type.field(argument:), Input.field or Enum.VALUE")
    .option("--json", JSON_HELP)
    .addHelpText("after", examples("explain schema/ Employee.salary", `explain schema/ "Query.employees(salary:)"`))
    .action(async (first: string, rest: string[], options: Options) => {
      const summary = await readSoundSchema([first, ...rest.slice(0, -1)]);
      terminal.report(explain(summary, rest.at(-1) ?? ""), options, explanationLines);
    });

  program
    .command("check")
    .description("report what would stop the start, and warn of likely mistakes")
    .argument("<schema...>", SCHEMA_HELP)
    .option("--strict", "fail on warnings too")
    .option("--ignore <coordinate>", "leave out the warnings about this place; may be repeated", collect)
    .option(
      "--required-by <schema>",
      "another subgraph, whose @requires may name guarded fields; may be repeated",
      collect,
    )
    .option("--json", JSON_HELP)
    .addHelpText("after", examples("check src/schema.ts", `check "src/**/*.graphql" --strict`))
    .action(async (inputs: string[], options: Options) => {
      const { errors, typeErrors, warnings: own, points } = await readSchema(inputs);
      const all = [...own];
      for (const subgraph of options.requiredBy ?? []) {
        all.push(...guardedRequirements((await readSoundSchema([subgraph])).dependents, points));
      }
      const warnings = all.filter(({ coordinate }) => coordinate === null || !options.ignore?.includes(coordinate));
      const report = { errors: [...errors, ...typeErrors], warnings };
      terminal.report(report, options, checkLines);
      terminal.hasFindings = report.errors.length > 0 || (options.strict === true && warnings.length > 0);
    });

  program
    .command("diff")
    .description("compare effective access; fail if a caller gains some, or a new field has no rule")
    .argument("<old>", "an SDL file, a folder, a quoted glob or a module")
    .argument("<new>", "likewise")
    .addOption(new Option("--format <format>", "how to print").choices(["text", "markdown", "json"]).default("text"))
    .addOption(new Option("--json", JSON_HELP).conflicts("format"))
    .addHelpText(
      "after",
      examples("diff <(git show main:schema.graphql) schema.graphql", "diff base/schema/ schema/ --format markdown"),
    )
    .action(async (older: string, newer: string, { json, format }: Options) => {
      const diff = diffAccess(await readSoundSchema([older]), await readSoundSchema([newer]));
      terminal.report(diff, { json: json ?? format === "json" }, format === "markdown" ? diffMarkdown : diffLines);
      terminal.hasFindings = diff.widens;
    });

  program
    .command("view")
    .description("print, as SDL, the part of the schema that a caller may use")
    .usage("<schema...> [--holding [name...]]")
    .argument("<schema...>", SCHEMA_HELP)
    .option("--holding [name...]", "a signed-in caller's permissions or wildcards; without it, the caller is anonymous")
    .addHelpText("after", examples("view schema.graphql", `view src/schema.ts --holding order:read "invoice:*"`))
    .action(async (inputs: string[], options: Options) => {
      const holding = options.holding === true ? [] : (options.holding?.flatMap(splitScopes) ?? null);
      const { view = "", permissions } = await readSoundSchema(inputs, holding);
      terminal.host.writeErr(toText(unknownGrantLines(holding, permissions)));
      terminal.host.writeOut(viewText(view));
    });

  program
    .command("types")
    .description("write a TypeScript declaration of the permission names")
    .argument("<schema...>", SCHEMA_HELP)
    .option("-o, --out <file>", "write to this file, not to standard output")
    .addHelpText("after", examples("types schema.graphql --out src/permission-names.d.ts"))
    .action(async (inputs: string[], { out }: Options) => {
      const { permissions } = await readSoundSchema(inputs);
      const lines = declarationLines(permissions);
      if (out !== undefined) writeDeclaration(out, lines);
      terminal.host.writeOut(
        toText(out === undefined ? lines : [`Wrote ${count(permissions.length, "name")} to ${out}.`]),
      );
    });
}

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function writeDeclaration(path: string, lines: readonly string[]): void {
  const earlier = statOf(path)?.isFile() ? readFileSync(path, "utf8") : "";
  if (earlier !== "" && !earlier.includes("graphql-permissions types")) {
    throw new UnusableInput(`${path}: this command did not write that file, and leaves it alone. Choose another.`);
  }
  mkdirSync(dirname(path), { recursive: true });
  // An untouched file wakes no watcher.
  if (earlier !== toText(lines)) writeFileSync(path, toText(lines));
}
