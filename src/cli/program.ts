import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { messageOf } from "../util/describe-value.js";
import { addCatalogCommands } from "./catalog-commands.js";
import { COMMAND_DETAILS, SCHEMA_DETAILS } from "./details.js";
import { isStackOverflow } from "./input/limits.js";
import { addMigrateCommand } from "./migrate/migrate-command.js";
import { addReportCommands } from "./report-commands.js";
import { addRoleCommands } from "./role-commands.js";
import { Terminal, toText, type Host } from "./terminal.js";

const HELP = `
A schema is SDL, or one JavaScript or TypeScript module that exports it.
${SCHEMA_DETAILS}

Exit status: 0 fine, 1 findings, 2 unusable input.

Examples:
  graphql-permissions list schema.graphql
  graphql-permissions check "src/**/*.graphql" --strict
  graphql-permissions diff old.graphql new.graphql --format markdown
  graphql-permissions help diff`;

const TOO_LONG_A_CHAIN = "The schema's types require one another in a longer chain than graphql can follow.";

/** Runs the command line, and gives its exit status. */
export async function run(args: readonly string[], host: Host): Promise<number> {
  const terminal = new Terminal(host);
  const program = new Command("graphql-permissions")
    .description("See and review who may do what in a GraphQL schema.")
    .configureOutput({ writeOut: host.writeOut, writeErr: host.writeErr })
    .configureHelp({ subcommandTerm: (command) => `${command.name()} ${command.usage().replace("[options] ", "")}` })
    .exitOverride()
    .showHelpAfterError("Add --help for usage and examples.")
    .addHelpText("after", HELP)
    .version(readVersion());
  addReportCommands(program, terminal);
  addMigrateCommand(program, terminal);
  addCatalogCommands(program, terminal);
  addRoleCommands(program, terminal);
  for (const command of program.commands) command.addHelpText("after", COMMAND_DETAILS[command.name()] ?? "");

  try {
    await program.parseAsync(args, { from: "user" });
    return terminal.hasFindings ? 1 : 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    // Whatever went wrong, the status must not read as a finding about the schema.
    const message = isStackOverflow(error) ? TOO_LONG_A_CHAIN : messageOf(error);
    host.writeErr(toText(message.split("\n")));
    return 2;
  }
}

// By name, since this file lies at another depth once it is built.
function readVersion(): string {
  return (createRequire(import.meta.url)("graphql-granular-permissions/package.json") as { version: string }).version;
}
