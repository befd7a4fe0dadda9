import { assertSchema, type GraphQLSchema } from "graphql";
import { append } from "../util/append.js";
import { compareText } from "../util/compare-text.js";
import { subschemasOf } from "./subschemas.js";
import { listedPermissionsOf } from "./listed-permissions.js";
import { modelOf } from "./kept-model.js";
import { ruleMetadata } from "./metadata.js";
import { type RuleModel } from "./model.js";
import { Problems } from "./problems.js";
import type { DeclaredRule } from "./rule.js";

/** A permission that a schema declares. */
export interface CollectedPermission {
  name: string;
  description: string | null;
  /** The places whose rules name it, sorted. */
  coordinates: string[];
}

/**
 * Lists the permissions of a plain or a protected schema, sorted by name.
 *
 * @example
 * collectPermissions(schema); // [{ name: "salary:read", description: null, coordinates: ["Employee.salary"] }]
 */
export function collectPermissions(schema: GraphQLSchema): CollectedPermission[] {
  return permissionsOf(schema, modelOf(assertSchema(schema)));
}

/** For a caller that has read the schema's rules already. */
export function permissionsOf(schema: GraphQLSchema, model: RuleModel): CollectedPermission[] {
  const usages = new Map<string, DeclaredRule[]>();
  // Where stitching merges two types, it keeps the metadata of only one.
  const schemas = [schema, ...subschemasOf(schema).map((each) => each.transformedSchema)];
  const listed = new Map(schemas.flatMap((each) => [...listedPermissionsOf(each)]));
  for (const name of listed.keys()) usages.set(name, []);
  const models = [model, ...schemas.slice(1).map((each) => modelOf(each, new Problems()))];
  const shadowRules = models.flatMap(({ fields }) =>
    fields.flatMap(({ field }) => ruleMetadata.of(field).shadowRules ?? []),
  );
  for (const rule of [...models.flatMap(({ declarations }) => declarations.allRules()), ...shadowRules]) {
    for (const name of rule.permissions) append(usages, name, rule);
  }
  return [...usages]
    .sort(([left], [right]) => compareText(left, right))
    .map(([name, rules]) => ({
      name,
      description: listed.get(name) || describe(rules),
      coordinates: [...new Set(rules.map(({ origin }) => origin.coordinate))].sort(),
    }));
}

// A rule about this permission alone describes it best. Ties go by coordinate, so that file order changes nothing.
function describe(rules: readonly DeclaredRule[]): string | null {
  const [best] = rules
    .filter(({ description }) => description !== undefined && description !== "")
    .sort(
      (a, b) => a.permissions.length - b.permissions.length || compareText(a.origin.coordinate, b.origin.coordinate),
    );
  return best?.description ?? null;
}
