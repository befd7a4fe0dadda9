import type { Command } from "commander";
import { quoteName, type Pool } from "../../postgres/driver.js";
import { poolOf } from "../../postgres/drivers/driver-of.js";
import { describeFailure } from "../../postgres/failure.js";
import { schemaInUrl } from "../../postgres/prisma-url.js";
import { dbSchemaOption, withDatabase } from "../database.js";
import { examples, JSON_HELP } from "../help.js";
import type { Terminal } from "../terminal.js";
import { UnusableInput } from "../unusable-input.js";
import { applySteps, type Migrated } from "./apply-steps.js";
import { readSteps, scriptOf } from "./steps.js";

interface Options {
  readonly dbSchema?: string;
  readonly print?: boolean;
  readonly json?: boolean;
}

export function addMigrateCommand(program: Command, terminal: Terminal): void {
  const { host } = terminal;
  program
    .command("migrate")
    .description("create the tables at DATABASE_URL, or bring them up to date")
    .addOption(dbSchemaOption())
    .option("--print", "print the SQL for your own migration tool, and connect to nothing")
    .option("--json", JSON_HELP)
    .addHelpText("after", examples("migrate --db-schema auth", "migrate --db-schema auth --print"))
    .action(async (options: Options) => {
      const { dbSchema, print = false } = options;
      if (dbSchema === undefined && schemaInUrl(host.env.DATABASE_URL) !== undefined) {
        throw new UnusableInput(
          'DATABASE_URL has "?schema=", which only Prisma reads. Pass --db-schema, and name a schema of their own, such ' +
            'as "auth": Prisma\'s migrations see tables in its schema as drift, and offer to delete them.',
        );
      }
      if (print) {
        const sql = scriptOf(readSteps(), dbSchema);
        if (options.json) terminal.report({ sql }, options, () => []);
        else host.writeOut(sql);
        return;
      }
      const result = await withDatabase(host, dbSchema, (client) => migrate(client, dbSchema));
      terminal.report(result, options, ({ schema, applied }) => [
        ...applied.map((name) => `Applied ${name}.`),
        `The tables in ${quoteName(schema)} are ${applied.length > 0 ? "now" : "already"} up to date.`,
      ]);
    });
}

async function migrate(client: object, schema: string | undefined): Promise<Migrated> {
  try {
    return await applySteps(poolOf(client) as Pool, readSteps(), schema);
  } catch (error) {
    throw new UnusableInput(`Could not migrate: ${describeFailure(client, error).reason}`);
  }
}
