import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { quoteName } from "../../postgres/driver.js";

/** One of the migrations that drizzle-kit generated for the shipped tables. */
export interface Step {
  readonly name: string;
  readonly statements: readonly string[];
  /** The tables that it creates. They alone tell whether it has been applied, whichever tool did that. */
  readonly tables: readonly { readonly name: string; readonly columns: readonly string[] }[];
}

const CREATE_TABLE = /^CREATE TABLE "(\w+)"/;
const COLUMN = /^\t"(\w+)" /gm;
const TABLE_NAME = /\b(TABLE|ON|REFERENCES) (?:"public"\.)?("graphql_\w+")/g;

export function readSteps(): Step[] {
  // By name, since this file lies at another depth once it is built.
  const root = dirname(createRequire(import.meta.url).resolve("graphql-granular-permissions/package.json"));
  const folder = join(root, "schema", "migrations");
  const files = readdirSync(folder).filter((file) => file.endsWith(".sql"));
  return files.sort().map((file) => parseStep(file.slice(0, -".sql".length), readFileSync(join(folder, file), "utf8")));
}

function parseStep(name: string, text: string): Step {
  const statements = text.split("--> statement-breakpoint").map((statement) => statement.trim());
  const tables = statements.flatMap((statement) => {
    const table = CREATE_TABLE.exec(statement)?.[1];
    const columns = Array.from(statement.matchAll(COLUMN), ([, column]) => column as string);
    return table === undefined ? [] : [{ name: table, columns }];
  });
  if (tables.length === 0) throw new Error(`${name} creates no table, so nothing tells whether it has been applied.`);
  return { name, statements, tables };
}

/** A step's statements for tables in `schema`, or without one on the search path. */
export function statementsIn({ statements }: Step, schema: string | undefined): string[] {
  const prefix = schema === undefined ? "" : `${quoteName(schema)}.`;
  return statements.map((statement) =>
    statement.replace(TABLE_NAME, (_, keyword: string, table: string) => `${keyword} ${prefix}${table}`),
  );
}

export function createSchema(schema: string): string {
  return `CREATE SCHEMA IF NOT EXISTS ${quoteName(schema)};`;
}

/** All the steps as one script, for the user's own migration tool. */
export function scriptOf(steps: readonly Step[], schema: string | undefined): string {
  const parts = steps.map((step) => [`-- ${step.name}`, ...statementsIn(step, schema)].join("\n"));
  // Even with IF NOT EXISTS, it takes a privilege that those who use "public" may lack.
  if (schema !== undefined && schema !== "public") parts.unshift(createSchema(schema));
  return `${parts.join("\n\n")}\n`;
}
