// How delegation by @graphql-tools/delegate shows, on which stitching, wrapSchema and the gateways made of them stand.
// The package is not imported, since a project may hold several versions of it, or none.

import { defaultFieldResolver, isObjectType, isSchema, type GraphQLSchema } from "graphql";
import { hasGuards, intactGuardsOf } from "../../enforce/installed-guards.js";
import { objectFieldsOf, ownTypes, type Field } from "../../rules/declarations.js";
import { subschemasOf, type Subschema } from "../../rules/subschemas.js";
import { isRootType } from "../../util/reachable-types.js";

const DELEGATED_OBJECT = Symbol.for("subschemaErrors");
const SOURCE = Symbol.for("initialSubschema");
const DELEGATING_NAME = /^(bound )*(defaultMergedResolver|possiblyNestedProxyingResolver|proxyingResolver)$/;

/** Stands for an object that a subschema has yet to return. */
export const DELEGATED_PARENT = { [DELEGATED_OBJECT]: [] };

/** Whether a value came from a subschema, and so holds what the client selected, under the client's aliases. */
export function isDelegatedData(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (DELEGATED_OBJECT in value || (Array.isArray(value) && value.some(isDelegatedData))) return true;
  // Version 8 does not register its symbols, and nothing else tells a remote service's JSON from a local row.
  for (const key of Object.getOwnPropertySymbols(value)) if (isMark(value, key)) return true;
  return false;
}

// Under another name, a mark is known by the subschema that it holds.
function isMark(object: object, key: symbol): boolean {
  if (key.description === DELEGATED_OBJECT.description) return true;
  const property = Object.getOwnPropertyDescriptor(object, key);
  if (property?.enumerable !== false) return false;
  const held = property.value as Partial<Subschema> | null | undefined;
  return Object.prototype.toString.call(held?.schema ?? held) === "[object GraphQLSchema]";
}

/**
 * Whether a value came from one of a stitched gateway's `subschemas`, or straight from a protected schema. A resolver
 * may also delegate to the unprotected original.
 */
export function isFromSubschema(value: unknown, subschemas: readonly GraphQLSchema[]): boolean {
  const source = isDelegatedData(value) ? sourceOf(value) : undefined;
  return (
    source !== undefined &&
    (subschemas.includes(source.schema) || (source.executor === undefined && hasGuards(source.schema)))
  );
}

/** The subschema that returned an object, if one did. */
export function sourceOf(object: unknown): Subschema | undefined {
  if (Array.isArray(object)) return sourceOf(object.find(isDelegatedData));
  const key = Object.getOwnPropertySymbols(Object(object)).find(
    ({ description }) => description === SOURCE.description,
  );
  const source = key && (object as Record<symbol, GraphQLSchema | Subschema | undefined>)[key];
  if (source === undefined) return undefined;
  return isSchema(source)
    ? { schema: source, transformedSchema: source }
    : { ...source, transformedSchema: (source as Partial<Subschema>).transformedSchema ?? source.schema };
}

/**
 * Whether a subschema answers a field. It is `"certain"` if stitching lists the field's very resolver, or if the whole
 * schema has both the shape and the names of wrapSchema's. One sign alone makes it `"likely"`, which may add protection
 * but never stands in for a check.
 */
export type Delegation = "certain" | "likely" | undefined;

export function delegationReader(schema: GraphQLSchema): (field: Field) => Delegation {
  const stitched = new Set(
    subschemasOf(schema).flatMap((each) => objectFieldsOf(each.transformedSchema).map(resolverOf)),
  );
  const isWrapped = stitched.size === 0 && looksWrapped(schema);
  return (field) => {
    const resolver = resolverOf(field);
    if (resolver === undefined || intactGuardsOf(field) !== undefined) return undefined;
    if (stitched.has(resolver) && looksDelegating(resolver)) return "certain";
    const isNamed = DELEGATING_NAME.test(resolver.name);
    if (isWrapped && isNamed) return "certain";
    // A minifier leaves only the shape, and mergeSchemas only the names.
    return isWrapped || isNamed ? "likely" : undefined;
  };
}

function resolverOf({ resolve, subscribe }: Field): Field["resolve"] {
  return subscribe ?? resolve;
}

// wrapSchema leaves no mark. It gives each root field a resolver of its own, and all other fields one and the same.
function looksWrapped(schema: GraphQLSchema): boolean {
  const [ofRoots, shared] = [[] as unknown[], new Set<unknown>()];
  for (const type of ownTypes(schema).filter(isObjectType)) {
    for (const resolver of Object.values<Field>(type.getFields()).map(resolverOf)) {
      if (isRootType(schema, type)) ofRoots.push(resolver);
      else shared.add(resolver);
      if (!looksDelegating(resolver) || shared.size > 1) return false;
    }
  }
  return shared.size === 1 && new Set([...ofRoots, ...shared]).size === ofRoots.length + 1;
}

// A `function` with all four parameters. Minifiers keep both.
function looksDelegating(resolver: Field["resolve"]): boolean {
  return resolver?.length === 4 && "prototype" in resolver && resolver !== defaultFieldResolver;
}
