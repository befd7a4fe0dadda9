import { getNamedType, isAbstractType, isEnumType, isInputObjectType, isInterfaceType, isNonNullType } from "graphql";
import { isObjectType, isRequiredArgument } from "graphql";
import type { GraphQLEnumType, GraphQLInputObjectType } from "graphql";
import type { GraphQLNamedType, GraphQLSchema } from "graphql";
import { ownTypes, type Field } from "../../rules/declarations.js";
import { append } from "../../util/append.js";
import { isEntity } from "../../analysis/object-points.js";
import { entityOf, membershipOf, type Element, type Input } from "./elements.js";

/** An enum, with what decides whether its denied values can be hidden. */
interface EnumUses {
  readonly returnedBy: Field[];
  /** The inputs that cannot be sent without one of its values. */
  readonly neededBy: Input[];
}

/** How the elements of a schema depend on one another. Worked out once, and read for each view. */
export class ElementGraph {
  readonly roots: Element[];
  /** What a caller who comes to an element can come to next. */
  readonly next = new Map<Element, Element[]>();
  /** What cannot stay without an element. */
  readonly dependents = new Map<Element, Element[]>();
  /** The types that an element is a member of, and how many members each has. No type can stay without any. */
  readonly containers = new Map<Element, Element[]>();
  readonly memberCounts = new Map<Element, number>();
  /** The types that go when no caller comes to them. The others are unions and interfaces, which follow their members. */
  readonly concreteTypes: GraphQLNamedType[] = [];
  readonly enums = new Map<GraphQLEnumType, EnumUses>();
  readonly inputTypes: GraphQLInputObjectType[];

  constructor(schema: GraphQLSchema) {
    const types = ownTypes(schema);
    this.inputTypes = types.filter(isInputObjectType);
    for (const type of types.filter(isEnumType)) this.enums.set(type, { returnedBy: [], neededBy: [] });
    for (const type of types) this.#addType(schema, type);
    for (const directive of schema.getDirectives()) for (const each of directive.args) this.#addInput(directive, each);

    const operations = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
    // The SDL of a subgraph has entities, but no `_entities` yet.
    const entities = schema.getType("_Entity") ? [] : types.filter((type) => isEntity(schema, type));
    this.roots = [...operations.filter((type) => type != null), ...entities, ...schema.getDirectives()];
  }

  #addType(schema: GraphQLSchema, type: GraphQLNamedType): void {
    const possible = isAbstractType(type) ? schema.getPossibleTypes(type) : [];
    let members: readonly Element[] = possible.map((each) => membershipOf(type, each));
    if (possible.length === 0) this.concreteTypes.push(type);

    if (isObjectType(type) || isInterfaceType(type)) {
      const fields = Object.values<Field>(type.getFields());
      for (const field of fields) this.#addField(field);
      if (possible.length === 0) members = fields;
    } else if (isInputObjectType(type)) {
      members = Object.values(type.getFields());
      for (const field of Object.values(type.getFields())) this.#addInput(type, field);
    } else if (isEnumType(type)) {
      members = type.getValues();
    } else if (type.name === "_Entity") {
      for (const each of possible) this.#addUse(entityOf(each), each);
    }
    this.next.set(type, [...members]);
    this.memberCounts.set(type, members.length);
    for (const member of members) append(this.containers, member, type);
  }

  #addField(field: Field): void {
    const type = getNamedType(field.type);
    this.#addUse(field, type);
    this.enums.get(type as GraphQLEnumType)?.returnedBy.push(field);
    for (const argument of field.args) this.#addInput(field, argument);
  }

  #addInput(owner: Element, input: Input): void {
    append(this.next, owner, input);
    this.#addUse(input, getNamedType(input.type));
    if (isRequiredArgument(input)) append(this.dependents, input, owner);
    if (isNonNullType(input.type)) this.enums.get(input.type.ofType as GraphQLEnumType)?.neededBy.push(input);
  }

  #addUse(user: Element, type: GraphQLNamedType): void {
    append(this.next, user, type);
    append(this.dependents, type, user);
  }
}
