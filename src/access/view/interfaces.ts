import { getNamedType, isAbstractType, isInterfaceType, isObjectType, isRequiredArgument } from "graphql";
import type { GraphQLArgument, GraphQLInterfaceType, GraphQLNamedType, GraphQLSchema } from "graphql";
import { ownTypes, type Field } from "../../rules/declarations.js";
import { becomesNullable } from "./defaults.js";
import type { Element, Hidden } from "./elements.js";

/**
 * Hides the fields and arguments of interfaces that a visible implementation no longer has. A caller still reaches them
 * on the other implementations, through fragments. Then hides the unions and interfaces that nothing mentions.
 *
 * @returns The interfaces that have implementations but no field left. The view shows them as unions.
 */
export function pruneAbstractTypes(schema: GraphQLSchema, hidden: Set<Element>): Set<GraphQLNamedType> {
  const isVisible = (element: Element): boolean => !hidden.has(element);
  const types = ownTypes(schema).filter(isVisible);
  const interfaces = types.filter(isInterfaceType).filter((type) => !isUnimplemented(schema, type));
  const asUnions = new Set<GraphQLNamedType>();

  // Only an object can be a member of a union.
  const isStillSubtype = (type: GraphQLNamedType, of: GraphQLNamedType): boolean =>
    type === of || isObjectType(type) || !(asUnions.has(type) || asUnions.has(of) || isUnimplemented(schema, type));

  for (let size = -1; size < hidden.size + asUnions.size;) {
    size = hidden.size + asUnions.size;
    for (const type of interfaces.filter((each) => !asUnions.has(each))) {
      const { objects, interfaces: below } = schema.getImplementations(type);
      const implementations = [...objects, ...below.filter((each) => isStillSubtype(each, type))].filter(isVisible);
      const fields = Object.values<Field>(type.getFields());
      for (const field of fields.filter(isVisible)) {
        const implemented = implementations.map((each) => each.getFields()[field.name] as Field);
        const keepsType = (each: Field): boolean =>
          isVisible(each) && isStillSubtype(getNamedType(each.type), getNamedType(field.type));
        if (!implemented.every(keepsType) || !pruneArguments(field, implemented, hidden)) hidden.add(field);
      }
      if (!fields.some(isVisible)) asUnions.add(type);
    }
  }
  hideUnmentioned(schema, types, hidden, asUnions);
  return asUnions;
}

/** A view treats an interface that no object implements as a type by itself, which implements nothing. */
export function isUnimplemented(schema: GraphQLSchema, type: GraphQLNamedType): boolean {
  return isInterfaceType(type) && schema.getPossibleTypes(type).length === 0;
}

/** Hides the arguments that the implementations no longer agree on. False if one of them requires such an argument. */
function pruneArguments(field: Field, implemented: readonly Field[], hidden: Set<Element>): boolean {
  return field.args.every((argument) => {
    const theirs = implemented.flatMap(({ args }) => args.filter(({ name }) => name === argument.name));
    const isAlike = (each: GraphQLArgument): boolean =>
      !hidden.has(each) && becomesNullable(each, hidden) === becomesNullable(argument, hidden);
    if (!hidden.has(argument) && theirs.every(isAlike)) return true;
    hidden.add(argument);
    return !theirs.some(isRequiredArgument);
  });
}

function hideUnmentioned(
  schema: GraphQLSchema,
  types: readonly GraphQLNamedType[],
  hidden: Set<Element>,
  asUnions: Hidden,
): void {
  const mentioned = new Set(types.filter((type) => !isAbstractType(type) || isUnimplemented(schema, type)));
  for (const type of mentioned) {
    if (!isObjectType(type) && !isInterfaceType(type)) continue;
    for (const field of Object.values<Field>(type.getFields())) {
      if (!hidden.has(field)) mentioned.add(getNamedType(field.type));
    }
    const implemented: readonly GraphQLInterfaceType[] = isObjectType(type) ? type.getInterfaces() : [];
    for (const each of implemented) if (!asUnions.has(each)) mentioned.add(each);
  }
  for (const type of types) if (!mentioned.has(type)) hidden.add(type);
}
