import { isObjectType, type GraphQLSchema } from "graphql";
import { guardsOf } from "../enforce/installed-guards.js";
import { objectFieldsOf, ownTypes, type Field } from "../rules/declarations.js";
import { PermissionConfigError } from "../rules/problems.js";
import { perSchema } from "../util/per-schema.js";

export const hasGuardedInputs = perSchema((schema) =>
  objectFieldsOf(schema).some((each) => guardsOf(each).some(({ field }) => field.inputs.length > 0)),
);

/** The coordinates of the fields that have a guard. */
function guardedCoordinates(schema: GraphQLSchema): string[] {
  return ownTypes(schema)
    .filter(isObjectType)
    .flatMap((type) =>
      Object.values<Field>(type.getFields())
        .filter((field) => guardsOf(field).length > 0)
        .map((field) => `${type.name}.${field.name}`),
    );
}

/** Throws if the schema has guards, for a server that would not run them in time. `why` ends with the cure. */
export function refuseGuards(schema: GraphQLSchema, why: string): void {
  const [first, ...others] = guardedCoordinates(schema);
  if (first === undefined) return;
  const more = others.length === 0 ? "" : `, nor those of ${others.length} more field${others.length > 1 ? "s" : ""}`;
  throw new PermissionConfigError([{ coordinate: first, message: `Nothing enforces its rules${more}. ${why}` }]);
}

/** Throws if a schema that stands in for a protected one has a field of that one without its guard. */
export function ensureGuardsKept(original: GraphQLSchema, replacement: GraphQLSchema, cure: string): void {
  if (replacement === original) return;
  const kept = new Set(guardedCoordinates(replacement));
  const lost = guardedCoordinates(original).find((coordinate) => {
    const [typeName = "", fieldName = ""] = coordinate.split(".");
    const type = replacement.getType(typeName);
    return !kept.has(coordinate) && isObjectType(type) && fieldName in type.getFields();
  });
  if (lost === undefined) return;
  const message = `A plugin has replaced the protected schema with one in which nothing enforces its rules. ${cure}`;
  throw new PermissionConfigError([{ coordinate: lost, message }]);
}

export const PROTECT_SUBGRAPHS = "Call protectSchema() in each subgraph instead, and forward the caller's credentials.";
