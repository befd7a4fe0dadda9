import { isEnumType, isInputObjectType, isObjectType, type GraphQLSchema } from "graphql";

/** The coordinates of the object types' fields, their arguments, the input fields and the enum values. */
export function coordinatesOf(schema: GraphQLSchema) {
  const types = Object.values(schema.getTypeMap()).filter(({ name }) => !name.startsWith("__"));
  const membersOf = (type) =>
    isEnumType(type) ? type.getValues() : isObjectType(type) || isInputObjectType(type) ? type.getFields() : [];
  return types
    .flatMap((type) =>
      Object.values<any>(membersOf(type)).flatMap(({ name, args = [] }) => [
        `${type.name}.${name}`,
        ...args.map((each) => `${type.name}.${name}(${each.name}:)`),
      ]),
    )
    .sort();
}
