import {
  getNamedType,
  isAbstractType,
  isCompositeType,
  isInputObjectType,
  OperationTypeNode,
  type GraphQLSchema,
} from "graphql";
import type { AccessPoint } from "./access-points.js";
import type { RuleModel } from "../rules/model.js";

/** How the types of a schema lead to one another. */
export interface TypeGraph {
  /** The type of each operation. */
  readonly roots: ReadonlyMap<OperationTypeNode, string>;
  /** The coordinates of each object type's fields. */
  readonly fieldsOf: ReadonlyMap<string, readonly string[]>;
  /** The coordinates of the entities' `__resolveReference`. */
  readonly entities: readonly string[];
  /** The object types that each field, and each of `entities`, can return. */
  readonly returnedBy: ReadonlyMap<string, ReadonlySet<string>>;
  /** The type of each field, argument and input field, without its lists and `!`. */
  readonly namedTypeAt: ReadonlyMap<string, string>;
}

const NONE: ReadonlySet<string> = new Set();

export function typeGraphOf(
  schema: GraphQLSchema,
  { fields }: RuleModel,
  points: ReadonlyMap<string, AccessPoint>,
): TypeGraph {
  const possibleTypes = new Map(
    Object.values(schema.getTypeMap())
      .filter(isCompositeType)
      .map((type) => [
        type.name,
        new Set(isAbstractType(type) ? schema.getPossibleTypes(type).map(String) : [type.name]),
      ]),
  );
  const objectTypesOf = (name: string): ReadonlySet<string> => possibleTypes.get(name) ?? NONE;
  const entities = [...points.values()].filter(({ kind }) => kind === "entity").map(({ coordinate }) => coordinate);
  const fieldsOf = new Map<string, string[]>();
  const returnedBy = new Map(entities.map((coordinate) => [coordinate, objectTypesOf(typeNameIn(coordinate))]));
  const namedTypeAt = new Map<string, string>();
  for (const { coordinate, type, field } of fields) {
    if (fieldsOf.get(type.name)?.push(coordinate) === undefined) fieldsOf.set(type.name, [coordinate]);
    returnedBy.set(coordinate, objectTypesOf(getNamedType(field.type).name));
    namedTypeAt.set(coordinate, getNamedType(field.type).name);
    for (const each of field.args) namedTypeAt.set(`${coordinate}(${each.name}:)`, getNamedType(each.type).name);
  }
  for (const type of Object.values(schema.getTypeMap()).filter(isInputObjectType)) {
    for (const each of Object.values(type.getFields())) {
      namedTypeAt.set(`${type.name}.${each.name}`, getNamedType(each.type).name);
    }
  }
  const roots = new Map<OperationTypeNode, string>();
  for (const operation of Object.values(OperationTypeNode)) {
    const type = schema.getRootType(operation);
    if (type) roots.set(operation, type.name);
  }
  return { roots, fieldsOf, entities, returnedBy, namedTypeAt };
}

/** The entries, and all the fields below them that a caller comes to by passing only those that `canPass`. */
export function fieldsBelow(
  { fieldsOf, returnedBy }: TypeGraph,
  entries: Iterable<string>,
  canPass: (coordinate: string) => boolean = () => true,
): Set<string> {
  const found = new Set(entries);
  const types = new Set<string>();
  for (const coordinate of found) {
    for (const type of canPass(coordinate) ? (returnedBy.get(coordinate) ?? []) : []) {
      if (!types.has(type)) for (const field of fieldsOf.get(type) ?? []) found.add(field);
      types.add(type);
    }
  }
  return found;
}

export function typeNameIn(coordinate: string): string {
  return coordinate.slice(0, coordinate.indexOf("."));
}
