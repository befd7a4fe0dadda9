// Pothos's ORM plugins load what the client selects, so the client would choose what a policy sees. What policies read
// therefore joins the selection of the type itself, which every query for that type has.

import { getNamedType, isInterfaceType, isObjectType, type GraphQLSchema } from "graphql";
import { ownTypes } from "../../rules/declarations.js";
import { PermissionConfigError } from "../../rules/problems.js";
import { isRootType } from "../../util/reachable-types.js";
import { drizzlePlugin } from "./drizzle.js";
import type { ModelType, OrmPlugin, Wanted } from "./orm-plugin.js";
import { objectTypesOf, policyReads, type Read } from "./policy-reads.js";
import { prismaPlugin } from "./prisma.js";
import { widenSelections } from "./widen-selections.js";

/**
 * Widens, in place, the selections of the types that policies read. Without the builder's options, the plugins are known
 * by what they leave on the types.
 */
export function loadWhatPoliciesRead(
  schema: GraphQLSchema,
  options: { readonly plugins?: readonly string[] } = {},
): void {
  const types = ownTypes(schema).filter((type) => isObjectType(type) || isInterfaceType(type));
  for (const plugin of [prismaPlugin, drizzlePlugin]) {
    const models = types.filter(({ extensions }) => extensions[plugin.modelKey] !== undefined);
    if (models.length === 0 && !options.plugins?.includes(plugin.name)) continue;
    const reads = policyReads(schema);
    const wanted = wantedByType(schema, plugin, reads);
    if (!isKnownVersion(schema, plugin) || ![...wanted.keys()].every((type) => plugin.knows(type))) {
      refuseUnchecked(reads, plugin);
    } else if (wanted.size > 0) {
      widenSelections(
        plugin,
        models.filter((type) => plugin.knows(type)),
        wanted,
        options,
      );
    }
  }
}

function isKnownVersion(schema: GraphQLSchema, { modelKey, selectKey }: OrmPlugin): boolean {
  const marked = ownTypes(schema).flatMap(({ extensions }) => (modelKey in extensions ? [extensions] : []));
  const models = marked.filter((extensions) => extensions[modelKey] !== undefined);
  return marked.length > 0 && (models.length === 0 || models.some((extensions) => selectKey in extensions));
}

function wantedByType(schema: GraphQLSchema, { modelKey }: OrmPlugin, reads: readonly Read[]): Map<ModelType, Wanted> {
  const byType = new Map<ModelType, Wanted>();
  const isModel = (type: ModelType): boolean => type.extensions[modelKey] !== undefined;
  const seenWhole = new Set<ModelType>();

  function add({ type, properties }: Pick<Read, "type" | "properties">): void {
    if (seenWhole.has(type) && properties === undefined) return;
    if (properties === undefined) seenWhole.add(type);
    if (isModel(type)) {
      // Through an interface, the client need not name the type at all.
      for (const each of [type, ...type.getInterfaces().filter(isModel)]) {
        const wanted = byType.get(each) ?? { allColumns: false, properties: new Set() };
        wanted.allColumns ||= properties === undefined;
        for (const name of properties ?? []) wanted.properties.add(name);
        byType.set(each, wanted);
      }
    } else if (!isRootType(schema, type)) {
      // A connection, an edge or a payload: its policy may read the rows inside.
      const fields = Object.values(type.getFields()).filter(({ name }) => properties?.includes(name) ?? true);
      for (const inner of fields.flatMap((field) => objectTypesOf(schema, getNamedType(field.type)))) {
        add({ type: inner, properties: undefined });
      }
    }
  }
  for (const read of reads) add(read);
  return byType;
}

function refuseUnchecked(reads: readonly Read[], plugin: OrmPlugin): void {
  const unchecked = new Map(reads.filter(({ isChecked }) => !isChecked).map((read) => [read.policyName, read]));
  if (unchecked.size === 0) return;
  throw new PermissionConfigError(
    [...unchecked.values()].map(({ type, policyName }) => ({
      coordinate: type.name,
      message:
        `With this version of Pothos's ${plugin.name} plugin, the client would choose what the policy ` +
        `${JSON.stringify(policyName)} sees. Give the policy "needs", and put those in the type's "select".`,
    })),
  );
}
