import { describeFailure } from "../../postgres/failure.js";
import { selectRows } from "./statements.js";
import type { CatalogDatabase, Transaction } from "./table-store.js";
import { inTransaction } from "./transaction.js";

const MIGRATE = `Run "npx drizzle-kit migrate", or without Drizzle "npx graphql-permissions migrate".`;

/** By SQLSTATE. */
const CURES: Partial<Record<string, string>> = {
  "22001": "Widen the column: a permission's name has up to 200 characters.",
  "23502": "A new row gets only its name, so give that column a default or a $defaultFn, or let it be null.",
  "25006": "Connect to the primary, or leave the reconciling to an instance that does.",
  "28P01": "Check the user and the password in the connection settings.",
  "3F000": MIGRATE,
  "42703": MIGRATE,
  "42P01":
    `${MIGRATE} With Drizzle, if no migration creates the table yet, export it from your Drizzle schema file (the shipped ones are ` +
    `in "graphql-granular-permissions/tables") and run "npx drizzle-kit generate" first.`,
};

const OTHER_SCHEMAS = `
  select nspname as schema from pg_class join pg_namespace s on s.oid = relnamespace
  where relname = 'graphql_permissions' and $1::text like '%"graphql_permissions"' and to_regclass($1::text) is null
  order by 1`;

/** An error that is fit for a log, with the cure if one is known. */
export async function describeError(
  database: CatalogDatabase<Transaction>,
  verb: string,
  table: string,
  error: unknown,
): Promise<Error> {
  const { reason, code } = describeFailure(database.client, error);
  const elsewhere = code === "42P01" || code === "3F000" ? await otherSchemaCure(database, table) : undefined;
  const cure = elsewhere ?? CURES[code ?? ""];
  return new Error(
    `Could not ${verb} the permission catalog in ${table}: ${reason.replace(/\.$/, "")}.${cure ? ` ${cure}` : ""}`,
    {
      cause: Object.assign(new Error(reason), code === undefined ? {} : { code }),
    },
  );
}

/** Migrating is no cure if the shipped table exists, but not where it was looked for. */
async function otherSchemaCure(database: CatalogDatabase<Transaction>, table: string): Promise<string | undefined> {
  const [found] = await inTransaction(database, ({ query }) =>
    selectRows<{ schema: string }>(query, OTHER_SCHEMAS, [table]),
  ).catch(() => []);
  const schema = JSON.stringify(found?.schema);
  return (
    found &&
    `It exists in the schema ${schema}. To use that one, pass { schema: ${schema} } to the catalog, or --db-schema ` +
      `on the command line. For a new one: ${MIGRATE}`
  );
}
