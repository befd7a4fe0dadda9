import { printSchema, type GraphQLSchema } from "graphql";
import { visibleSchema } from "../access/visible-schema.js";
import type { CollectedPermission } from "../rules/collect-permissions.js";
import { grantMatches, wildcards } from "../roles/wildcards.js";
import { didYouMean } from "../util/near-match.js";
import { printable } from "./output/printable.js";
import type { SchemaSummary } from "./schema-summary.js";
import { UnusableInput } from "./unusable-input.js";

/** The grants of the caller whose view is wanted, or null for an anonymous one. */
export type Holding = readonly string[] | null;

export interface SummaryWithView extends SchemaSummary {
  /** As SDL, if it was asked for and the schema has no errors. */
  readonly view?: string;
}

/** Adds the view while the schema is at hand, which for a module is in another process. */
export async function withView(
  summary: SchemaSummary,
  schema: GraphQLSchema,
  holding: Holding | undefined,
): Promise<SummaryWithView> {
  if (holding === undefined || summary.errors.length > 0) return summary;
  const [invalid] = summary.typeErrors;
  if (invalid) throw new UnusableInput(`The schema is not valid, so it has no view. ${invalid.message}`);
  return Object.assign(summary, { view: printSchema(await visibleSchema(schema, wildcards(holding))) });
}

/** Tabs and line breaks are part of a description. */
export function viewText(sdl: string): string {
  return `${sdl.replace(/[^\t\n]+/g, printable)}\n`;
}

/** A misspelt name would quietly give a smaller schema. */
export function unknownGrantLines(holding: Holding, permissions: readonly CollectedPermission[]): string[] {
  const names = permissions.map(({ name }) => name);
  return (holding ?? [])
    .filter((grant) => !names.some((name) => grantMatches(grant, name)))
    .map((grant) => `warning: ${JSON.stringify(grant)} is no permission of this schema.${didYouMean(grant, names)}`);
}
