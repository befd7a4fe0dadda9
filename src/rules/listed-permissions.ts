import type { GraphQLSchema } from "graphql";
import { describeValue } from "../util/describe-value.js";
import { ruleMetadata } from "./metadata.js";
import { parseRule, patternSite } from "./parse-rule.js";
import { Problems } from "./problems.js";
import type { SchemaElement } from "./read-directives.js";
import { readOption } from "./read-option.js";

/** The `permissions` option: descriptions by name. */
export function listedPermissionsOf(schema: GraphQLSchema): ReadonlyMap<string, string> {
  return new Map(holdersIn(schema).flatMap((holder) => [...(ruleMetadata.of(holder).permissions ?? [])]));
}

/** Checks the `permissions` option, and adds its names to those that the schema has. */
export function listPermissions(schema: GraphQLSchema, given: unknown, problems: Problems): void {
  const expected = `descriptions by name, such as { "user:delete-any": "Delete any user" }`;
  const option = readOption({ name: "permissions", expected }, given, problems);
  if (option === undefined) return;
  const listed = new Map(listedPermissionsOf(schema));
  for (const [name, description] of Object.entries(option)) {
    const coordinate = patternSite("permissions", name);
    if (typeof description !== "string") {
      problems.add({ coordinate }, `Expected a description, but got ${describeValue(description)}.`);
    } else if (parseRule({ name, description }, { coordinate, place: "type", source: "rules" }, problems)) {
      listed.set(name, description);
    }
  }
  for (const holder of holdersIn(schema)) ruleMetadata.set(holder, { permissions: listed });
}

// Merging schemas keeps the metadata of only one of them, but of every field.
function holdersIn(schema: GraphQLSchema): SchemaElement[] {
  const roots = [schema.getQueryType(), schema.getMutationType()];
  return [schema, ...roots.flatMap((root) => Object.values(root?.getFields() ?? {}))];
}
