import type { GraphQLArgument, GraphQLDirective, GraphQLEnumValue, GraphQLInputField, GraphQLNamedType } from "graphql";
import type { Field } from "../../rules/declarations.js";

export type Input = GraphQLArgument | GraphQLInputField;

/** A type's place in federation's `_Entity`, which can be hidden while the type stays. */
export interface Entity {
  readonly entity: GraphQLNamedType;
}

/** Anything that a view can leave out. */
export type Element = GraphQLNamedType | Field | Input | GraphQLEnumValue | GraphQLDirective | Entity;

export type Hidden = ReadonlySet<Element>;

const entities = new WeakMap<GraphQLNamedType, Entity>();

export function entityOf(type: GraphQLNamedType): Entity {
  const entity = entities.get(type) ?? { entity: type };
  entities.set(type, entity);
  return entity;
}

/** What must be visible for `type` to be a member of a union or interface. */
export function membershipOf(abstract: GraphQLNamedType, type: GraphQLNamedType): Element {
  return abstract.name === "_Entity" ? entityOf(type) : type;
}
