// Yoga's response cache adds the type name and the id of every object to an operation, to know what to invalidate.

import { isAbstractType, isObjectType, TypeInfo, visit, visitWithTypeInfo } from "graphql";
import type { DocumentNode, GraphQLNamedType, GraphQLSchema } from "graphql";
import { guardsOf } from "../../enforce/installed-guards.js";
import type { Guard } from "../../enforce/guard.js";
import { perSchema } from "../../util/per-schema.js";
import { perDocument } from "../per-document.js";

const ID = "__responseCacheId";
export const TYPE_NAME = "__responseCacheTypeName";

const cleanerOf = perSchema((schema) =>
  perDocument((document) => {
    const types = new TypeInfo(schema);
    const visitor = visitWithTypeInfo(types, {
      Field: ({ alias, name, loc }) =>
        alias?.value === ID && loc === undefined && canBeDenied(schema, types.getParentType(), name.value)
          ? null
          : undefined,
    });
    return visit(document, visitor);
  }),
);

/** The document less the added ids that could be denied, which nobody selected. The same one if there are none. */
export function withoutGuardedIds(schema: GraphQLSchema, document: DocumentNode): DocumentNode {
  return cleanerOf(schema)(document);
}

function canBeDenied(schema: GraphQLSchema, parent: GraphQLNamedType | null | undefined, fieldName: string): boolean {
  const types = isAbstractType(parent) ? schema.getPossibleTypes(parent) : [parent].filter(isObjectType);
  return types.some((type) => {
    const field = type.getFields()[fieldName];
    return field !== undefined && !guardsOf(field).every(onlyRepeatsParent);
  });
}

// A caller who fails the rules that withhold an object never gets as far as its id.
function onlyRepeatsParent({ field: { rules, withholdingParent }, liveRules }: Guard): boolean {
  return liveRules === undefined && rules.every((rule) => withholdingParent.includes(rule));
}

/** Takes the added fields out of a result, in place, as the cache would have. */
export function removeInjectedFields(value: unknown): void {
  if (typeof value !== "object" || value === null) return;
  const prototype: unknown = Object.getPrototypeOf(value);
  if (!Array.isArray(value) && prototype !== null && prototype !== Object.prototype) return;
  Reflect.deleteProperty(value, ID);
  Reflect.deleteProperty(value, TYPE_NAME);
  for (const inner of Object.values(value)) removeInjectedFields(inner);
}
