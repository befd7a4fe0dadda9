import type { GraphQLSchema } from "graphql";
import type { Guard } from "../enforce/guard.js";
import { guardsOf, settingsOf } from "../enforce/installed-guards.js";
import type { Settings } from "../enforce/settings.js";
import { collectPermissions } from "../rules/collect-permissions.js";
import { objectFieldsOf, type Field } from "../rules/declarations.js";
import { allRulesOf } from "../rules/model.js";
import { subschemasOf } from "../rules/subschemas.js";
import { distinctBy } from "../util/distinct-by.js";
import { perSchema } from "../util/per-schema.js";

export const schemaAccessOf = perSchema((schema) => new SchemaAccess(schema));

/**
 * What `accessOf` needs of a schema. Most have one `authorities` function. One that was protected twice, merged or
 * stitched can have several, and then a caller holds a permission only if all that decide on it agree.
 */
class SchemaAccess {
  readonly #schema: GraphQLSchema;
  readonly #guards: readonly Guard[];
  readonly #settings: readonly Settings[];
  #permissions: readonly string[] | undefined;
  #namedBy: Map<unknown, Set<string>> | undefined;

  constructor(schema: GraphQLSchema) {
    this.#schema = schema;
    this.#guards = objectFieldsOf(schema).flatMap(guardsOf);
    const own = [settingsOf(schema) ?? [], this.#guards.map(({ settings }) => settings)].flat();
    const upstream = subschemasOf(schema).flatMap((each) => settingsOf(each.schema) ?? []);
    this.#settings = distinct(own.length > 0 ? own : upstream);
    if (this.#settings.length === 0) {
      throw new TypeError("accessOf() needs a protected schema. Serve the schema that protectSchema() returns.");
    }
  }

  get permissions(): readonly string[] {
    return (this.#permissions ??= collectPermissions(this.#schema).map(({ name }) => name));
  }

  /** The settings that say who calls a field: its guards', or else the schema's. */
  settingsAt(field: Field | undefined): readonly Settings[] {
    const guards = field === undefined ? [] : guardsOf(field);
    return guards.length === 0 ? this.#settings : distinct(guards.map(({ settings }) => settings).reverse());
  }

  /** Those of `candidates` under which a rule names the permission, or all of them if there are none. */
  deciding(name: string, candidates: readonly Settings[]): readonly Settings[] {
    if (candidates.length === 1) return candidates;
    const namedBy = (this.#namedBy ??= permissionsByReader(this.#guards));
    const naming = candidates.filter(({ readAuthorities }) => namedBy.get(readAuthorities)?.has(name));
    return naming.length > 0 ? naming : candidates;
  }
}

/** The first for each `authorities` function. */
function distinct(settings: readonly Settings[]): Settings[] {
  return distinctBy(settings, ({ readAuthorities }) => readAuthorities);
}

function permissionsByReader(guards: readonly Guard[]): Map<unknown, Set<string>> {
  const byReader = new Map<unknown, Set<string>>();
  for (const { field, settings } of guards) {
    const names = byReader.get(settings.readAuthorities) ?? new Set<string>();
    for (const { permissions } of allRulesOf(field)) for (const name of permissions) names.add(name);
    byReader.set(settings.readAuthorities, names);
  }
  return byReader;
}
