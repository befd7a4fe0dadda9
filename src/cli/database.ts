import { InvalidArgumentError, Option } from "commander";
import type { Catalog } from "../catalog/catalog.js";
import { postgresCatalog } from "../catalog/postgres/postgres-catalog.js";
import { schemaProblem } from "../postgres/driver.js";
import type { PostgresClient } from "../postgres/drivers/driver-of.js";
import { schemaInUrl, withoutPrismaParameters } from "../postgres/prisma-url.js";
import { toText, type Host } from "./terminal.js";
import { UnusableInput } from "./unusable-input.js";

export function dbSchemaOption(): Option {
  return new Option("--db-schema <name>", "the PostgreSQL schema of the tables").argParser((name) => {
    const problem = schemaProblem(name);
    if (problem !== undefined) throw new InvalidArgumentError(`Expected ${problem}.`);
    return name;
  });
}

/** Runs `work` on the catalog in the shipped tables of the database at `DATABASE_URL`. */
export function withCatalog<T>(
  host: Host,
  schema: string | undefined,
  work: (catalog: Catalog) => Promise<T>,
): Promise<T> {
  return withDatabase(host, schema, (client) => work(postgresCatalog(client, { schema })));
}

/** Runs `work` on the database at `DATABASE_URL`, over whichever driver is installed. No message repeats the URL. */
export async function withDatabase<T>(
  host: Host,
  schema: string | undefined,
  work: (client: PostgresClient) => Promise<T>,
): Promise<T> {
  const url = checkUrl(host.env.DATABASE_URL);
  if (schema === undefined && schemaInUrl(url) !== undefined) {
    const warning = 'Only Prisma reads the "?schema=" in DATABASE_URL. Pass --db-schema to say where the tables are.';
    host.writeErr(toText([warning]));
  }
  for (const connect of [overPostgres, overPg]) {
    const connection = await connect(withoutPrismaParameters(url)).catch((error: unknown) => {
      if ((error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw error;
    });
    if (connection) return work(connection.client).finally(connection.end);
  }
  throw new UnusableInput(`This command needs a database driver. Run "npm install pg" or "npm install postgres".`);
}

function checkUrl(url: string | undefined): string {
  // Given no URL, the driver would pick a database by itself.
  if (url === undefined || !/^postgres(ql)?:\/\//.test(url)) {
    throw new UnusableInput("Set DATABASE_URL to a URL such as postgres://user:password@host:5432/database.");
  }
  // The driver would read a broken one somehow, and could take part of the password for a host to look up.
  if (!URL.canParse(withOneHost(url))) {
    throw new UnusableInput("DATABASE_URL is no valid URL. Percent-encode any special character in its password.");
  }
  return url;
}

// PostgreSQL's URLs may list several hosts, or none for a socket.
function withOneHost(url: string): string {
  return url.replace(/,[^/@]*(?=\/|$)/, "").replace("@/", "@socket/");
}

interface Connection {
  readonly client: PostgresClient;
  readonly end: () => Promise<unknown>;
}

async function overPostgres(url: string): Promise<Connection> {
  const { default: postgres } = await import("postgres");
  const client = postgres(url, { max: 1, prepare: false, onnotice: () => undefined });
  return { client, end: () => client.end({ timeout: 1 }) };
}

async function overPg(connectionString: string): Promise<Connection> {
  const { default: pg } = await import("pg");
  const client = new pg.Pool({ connectionString, max: 1, connectionTimeoutMillis: 6000 }).on("error", () => undefined);
  return { client, end: () => client.end() };
}
