import type { GraphQLSchema } from "graphql";
import { guardsOf } from "../../enforce/installed-guards.js";
import type { FieldRules } from "../../rules/model.js";
import { refusedItemOf } from "../../rules/object-rules.js";
import { Problems } from "../../rules/problems.js";
import { POLICY_KEYS } from "../../rules/rule.js";
import { subschemasOf, type Subschema } from "../../rules/subschemas.js";

/** Batched type merging matches results to keys by position. After a dropped item, each object would get the next one's fields. */
export function checkBatches(gateway: GraphQLSchema, problems: Problems): void {
  for (const subschema of subschemasOf(gateway)) {
    const root = subschema.transformedSchema.getQueryType();
    for (const name of batchFieldsOf(subschema)) {
      const field = root?.getFields()[name];
      const guarded = field === undefined ? [] : guardsOf(field).map((guard) => guard.field);
      const site = { coordinate: `${root?.name ?? ""}.${name}` };
      const message = (what: string): string =>
        `Type merging matches its results to keys by position, but ${what} drops items, so objects would get each ` +
        `other's fields. Add valuesFromResults to its merge configuration, to match them by key.`;
      if (guarded.some(dropsObjects)) problems.add(site, message("an object policy"));
      else if (guarded.some(hasFilter)) problems.warn(site, message("a filter"));
    }
  }
}

/** The root fields that a gateway sends a list of keys, and whose results it matches to them by position. */
function batchFieldsOf({ merge = {} }: Subschema): string[] {
  return Object.values(merge)
    .flatMap((config) => config.entryPoints ?? config)
    .flatMap(({ fieldName, key, valuesFromResults }) => (key && !valuesFromResults ? (fieldName ?? []) : []));
}

function dropsObjects({ objects, field }: FieldRules): boolean {
  return objects !== undefined && refusedItemOf(field) === "dropped";
}

function hasFilter({ rules, inputs }: FieldRules): boolean {
  return [...rules, ...inputs.flatMap((input) => input.rules)].some(({ forms }) =>
    POLICY_KEYS.some((key) => forms?.[key] === "filter"),
  );
}
