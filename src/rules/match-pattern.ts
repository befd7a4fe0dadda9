import { isEnumType, isInputObjectType, isInterfaceType, isObjectType } from "graphql";
import type { GraphQLNamedType, GraphQLObjectType, GraphQLSchema } from "graphql";
import { ownTypes, type Field } from "./declarations.js";
import type { SchemaElement } from "./read-directives.js";
import type { Place } from "./rule.js";

const SYNTAX = /^([\w*]+)(?:\.([\w*]+)(?:\(([\w*]+):\))?)?$/;
const INPUT_SYNTAX = /^input ([\w*]+)\.([\w*]+)$/;

// A gateway needs these whatever the caller holds; entities obey their own types' rules.
const FEDERATION_NAMES = new Set(["_service", "_entities", "_Service"]);

/** A place that a pattern matches. */
export interface Match {
  readonly element: SchemaElement;
  readonly coordinate: string;
  readonly place: Place;
  readonly type: GraphQLNamedType;
  readonly fieldName: string | undefined;
}

/** The places that a pattern such as `Mutation.delete*` matches, or undefined if it is no pattern. */
export function matchPattern(schema: GraphQLSchema, pattern: string): Match[] | undefined {
  const [, inputPart, fieldPart = ""] = INPUT_SYNTAX.exec(pattern) ?? [];
  if (inputPart !== undefined) {
    const types = select(ownTypes(schema).filter(isInputObjectType), inputPart);
    return types.flatMap((type) => matchMembers(type, fieldPart, undefined));
  }

  const [, typePart, memberPart, argumentPart] = SYNTAX.exec(pattern) ?? [];
  if (typePart === undefined) return undefined;
  if (typePart.includes("*")) {
    const types = select(ownTypes(schema).filter(isObjectType), typePart);
    return types.flatMap((type) => matchMembers(type, memberPart ?? "*", argumentPart));
  }

  const type = typePart.startsWith("__") ? undefined : schema.getType(typePart);
  if (type == null) return [];
  if (memberPart !== undefined) return matchMembers(type, memberPart, argumentPart);
  if (!isObjectType(type) && !isInterfaceType(type)) return [];
  return [{ element: type, coordinate: type.name, place: "type", type, fieldName: undefined }];
}

/** The fields of object types that a pattern matches, also by an interface. Undefined if it is no pattern of fields. */
export function matchFields(
  schema: GraphQLSchema,
  pattern: string,
): { type: GraphQLObjectType; field: Field }[] | undefined {
  const matches = matchPattern(schema, pattern);
  if (matches === undefined || matches.some(({ place }) => place !== "field")) return undefined;
  return matches.flatMap(({ type: matched, fieldName = "" }) =>
    (isInterfaceType(matched) ? schema.getPossibleTypes(matched) : [matched].filter(isObjectType)).flatMap((type) => {
      const field = type.getFields()[fieldName];
      return field === undefined ? [] : { type, field };
    }),
  );
}

/** The coordinates that a pattern which matched nothing may have meant. */
export function patternCandidates(schema: GraphQLSchema, pattern: string): string[] {
  const [typePart = "", memberPart] = pattern.split(".");
  if (typePart.startsWith("input ")) {
    return (matchPattern(schema, "input *.*") ?? []).map(({ coordinate, fieldName = "" }) =>
      typePart.includes("*") ? `${typePart}.${fieldName}` : `input ${coordinate}`,
    );
  }
  const type = schema.getType(typePart);
  if (type == null) return ownTypes(schema).map(({ name }) => name + pattern.slice(typePart.length));
  const argumentPart = pattern.includes("(") ? "*" : undefined;
  return memberPart === undefined ? [] : matchMembers(type, "*", argumentPart).map(({ coordinate }) => coordinate);
}

function matchMembers(type: GraphQLNamedType, memberPart: string, argumentPart: string | undefined): Match[] {
  const match = (element: SchemaElement, place: Place, fieldName: string, suffix = ""): Match => {
    return { element, coordinate: `${type.name}.${fieldName}${suffix}`, place, type, fieldName };
  };
  if (isObjectType(type) || isInterfaceType(type)) {
    return select<Field>(Object.values(type.getFields()), memberPart).flatMap((field) =>
      argumentPart === undefined
        ? match(field, "field", field.name)
        : select(field.args, argumentPart).map((each) => match(each, "argument", field.name, `(${each.name}:)`)),
    );
  }
  if (argumentPart !== undefined) return [];
  if (isInputObjectType(type)) {
    return select(Object.values(type.getFields()), memberPart).map((field) => match(field, "inputField", field.name));
  }
  if (!isEnumType(type)) return [];
  return select(type.getValues(), memberPart).map((value) => match(value, "enumValue", value.name));
}

function select<T extends { readonly name: string }>(elements: readonly T[], part: string): T[] {
  if (!part.includes("*")) return elements.filter(({ name }) => name === part);
  const shape = shapeOf(part);
  return elements.filter(({ name }) => shape.test(name) && !FEDERATION_NAMES.has(name));
}

/** Tests a name or a coordinate against a pattern of valid syntax that names no argument. */
export function shapeOf(pattern: string): RegExp {
  return new RegExp(`^${pattern.replace(".", "\\.").replace(/\*+/g, ".*")}$`);
}
