import type { GraphQLArgument, GraphQLDirective, GraphQLEnumValue, GraphQLInputField, GraphQLNamedType } from "graphql";
import type { Field } from "../../rules/declarations.js";

export type Input = GraphQLArgument | GraphQLInputField;

/** A type's place in federation's `_Entity`, which can be hidden while the type stays. */
export type Entity = `_Entity ${string}`;

/** Anything that a view can leave out. */
export type Element = GraphQLNamedType | Field | Input | GraphQLEnumValue | GraphQLDirective | Entity;

export type Hidden = ReadonlySet<Element>;

export function entityOf({ name }: GraphQLNamedType): Entity {
  return `_Entity ${name}`;
}

/** What must be visible for `type` to be a member of a union or interface. */
export function membershipOf(abstract: GraphQLNamedType, type: GraphQLNamedType): Element {
  return abstract.name === "_Entity" ? entityOf(type) : type;
}
