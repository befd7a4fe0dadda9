import { Option, type Command } from "commander";
import { postgresCatalog } from "../catalog/postgres/postgres-catalog.js";
import type { PostgresClient } from "../postgres/drivers/driver-of.js";
import { administrationOf, type Administration } from "../roles/administration.js";
import type { Effect } from "../roles/change.js";
import { quote } from "../roles/input.js";
import { openRoles } from "../roles/postgres/open-roles.js";
import { didYouMean } from "../util/near-match.js";
import { dbSchemaOption, withDatabase } from "./database.js";
import { examples, JSON_HELP } from "./help.js";
import type { Terminal } from "./terminal.js";
import { UnusableInput } from "./unusable-input.js";

interface Options {
  readonly actor: string;
  readonly dbSchema?: string;
  readonly json?: boolean;
}

const actorOption = (): Option =>
  new Option("--actor <name>", "who makes the change, for the history").default("command line");

/** The commands that change roles. Whoever can reach the database may run them: they check no permission. */
export function addRoleCommands(program: Command, terminal: Terminal): void {
  const connected = <T>({ dbSchema }: Options, work: (client: PostgresClient) => Promise<T>): Promise<T> =>
    withDatabase(terminal.host, dbSchema, work);

  program
    .command("rename-permission")
    .description("grant a permission's new name wherever the old one is granted")
    .argument("<old>", "the name that earlier releases ask for")
    .argument("<new>", "the new name, which must be in the catalog at DATABASE_URL")
    .option("--force", "go on although the old name is no longer in the catalog")
    .addOption(actorOption())
    .addOption(dbSchemaOption())
    .option("--json", JSON_HELP)
    .addHelpText("after", examples("rename-permission post:read article:read"))
    .action(async (old: string, name: string, options: Options & { force?: boolean }) => {
      const granted = await connected(options, async (client) => {
        if (options.force !== true) await checkOldName(client, old, options);
        return withStore(client, options, (store) => store.changes().copyGrants(old, name, { actor: options.actor }));
      });
      terminal.report({ granted }, options, () =>
        granted.length === 0
          ? [`Nothing to do: no role is granted ${quote(old)} without ${quote(name)}.`]
          : granted.map((role) => `Granted ${quote(name)} to ${quote(role)}.`),
      );
    });

  program
    .command("make-admin")
    .description("give a subject every permission, as the first administrator or a lost one")
    .argument("<subject>", "their id, exactly as your server passes it to authoritiesOf")
    .option("--role <name>", 'the role to create, or to grant "*" to (default: "administrator-" and a random suffix)')
    .addOption(actorOption())
    .addOption(dbSchemaOption())
    .option("--json", JSON_HELP)
    .addHelpText("after", examples("make-admin user-1"))
    .action(async (subject: string, options: Options & { role?: string }) => {
      if (subject !== subject.trim()) {
        throw new UnusableInput(
          `The subject ${quote(subject)} starts or ends with white space. Ids are compared exactly.`,
        );
      }
      const { role, actor } = options;
      const effects = await connected(options, (client) =>
        withStore(client, options, (store) => store.changes().makeAdministrator(subject, { role, actor })),
      );
      const changes = effects.map(({ action, role }) => ({ action, role }));
      terminal.report({ changes }, options, () => [
        ...effects.map(describeEffect),
        `${quote(subject)} ${effects.length > 0 ? "now" : "already"} holds every permission, in every tenant.`,
      ]);
    });
}

async function withStore<T>(
  client: PostgresClient,
  { dbSchema }: Options,
  work: (store: Administration) => Promise<T>,
): Promise<T> {
  const roles = await openRoles(client, { schema: dbSchema, listen: false, timeoutMs: 30_000 });
  return work(administrationOf(roles)).finally(() => roles.close());
}

// A misspelt name would match only wildcards, so the step would succeed and the other roles would lose access.
async function checkOldName(client: PostgresClient, old: string, { dbSchema }: Options): Promise<void> {
  const names = (await postgresCatalog(client, { schema: dbSchema }).list()).map(({ name }) => name);
  if (names.includes(old)) return;
  throw new UnusableInput(
    `The catalog has no permission ${quote(old)}.${didYouMean(old, names)} If it was deleted from there, pass --force.`,
  );
}

function describeEffect({ action, role, subject }: Effect): string {
  if (action === "assign") return `Assigned ${quote(role)} to ${quote(subject as string)}.`;
  return action === "create" ? `Created the role ${quote(role)} with "*".` : `Granted "*" to ${quote(role)}.`;
}
