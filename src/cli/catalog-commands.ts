import { InvalidArgumentError, Option, type Command } from "commander";
import { prunePermissions } from "../catalog/prune-permissions.js";
import { reconcile } from "../catalog/reconcile.js";
import { checkSyncOptions, type SyncOptions } from "../catalog/sync-options.js";
import { dbSchemaOption, withCatalog } from "./database.js";
import { examples, JSON_HELP, SCHEMA_HELP } from "./help.js";
import { readSoundSchema } from "./input/read-schema.js";
import { catalogLines } from "./output/text.js";
import type { Terminal } from "./terminal.js";

interface Options {
  readonly json?: boolean;
  readonly dryRun: boolean;
  readonly dbSchema?: string;
}

const DRY_RUN_HELP = "report what would change, and write nothing";

const MINUTE = 60_000;
const UNITS = new Map([
  [/^(s|seconds?)$/, 1000],
  [/^(min|minutes?)$/, MINUTE],
  [/^(h|hours?)$/, 60 * MINUTE],
  [/^(d|days?)$/, 24 * 60 * MINUTE],
  [/^(w|weeks?)$/, 7 * 24 * 60 * MINUTE],
]);

/** The commands that change the catalog. */
export function addCatalogCommands(program: Command, terminal: Terminal): void {
  program
    .command("sync")
    .description("reconcile the catalog at DATABASE_URL with the schema")
    .argument("<schema...>", SCHEMA_HELP)
    .option("--service <name>", "tells apart the services that share a catalog", "default")
    .addOption(
      new Option("--stale <mode>", "what becomes of a permission that no service declares")
        .choices(["retire", "delete", "keep"])
        .default("retire"),
    )
    .addOption(dbSchemaOption())
    .option("--dry-run", DRY_RUN_HELP, false)
    .option("--json", JSON_HELP)
    .addHelpText("after", examples("sync dist/schema.js --dry-run", "sync schema/ --service staff"))
    .action(async (inputs: string[], options: Options & SyncOptions) => {
      const result = await withCatalog(terminal.host, options.dbSchema, async (catalog) => {
        checkSyncOptions("sync", catalog, options);
        return reconcile((await readSoundSchema(inputs)).permissions, catalog, options);
      });
      terminal.report({ ...result }, options, (report) => catalogLines(report, options.dryRun));
    });

  program
    .command("prune")
    .description("delete long-retired permissions from the catalog at DATABASE_URL")
    .requiredOption("--older-than <time>", "how long they must have been retired: 90d, 12h, 4w", parseDuration)
    .addOption(dbSchemaOption())
    .option("--dry-run", DRY_RUN_HELP, false)
    .option("--json", JSON_HELP)
    .addHelpText("after", examples("prune --older-than 90d --dry-run"))
    .action(async (options: Options & { olderThan: number }) => {
      const { olderThan: olderThanMs, dryRun } = options;
      const deleted = await withCatalog(terminal.host, options.dbSchema, (catalog) =>
        prunePermissions(catalog, { olderThanMs, dryRun }),
      );
      terminal.report({ deleted }, options, (report) => catalogLines(report, dryRun));
    });
}

/** Milliseconds. There is no "m": whoever meant months would delete after minutes. */
function parseDuration(text: string): number {
  const [, amount, unit = ""] = /^(\d{1,9}(?:\.\d+)?) ?([a-z]+)$/.exec(text.trim().toLowerCase()) ?? [];
  for (const [spelling, length] of UNITS) if (spelling.test(unit)) return Number(amount) * length;
  throw new InvalidArgumentError("Expected a number and a unit (s, min, h, d or w), such as 90d.");
}
