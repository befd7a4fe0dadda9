import type { GraphQLInterfaceType, GraphQLObjectType } from "graphql";

export type ModelType = GraphQLObjectType | GraphQLInterfaceType;

/** What a type's queries must load. */
export interface Wanted {
  allColumns: boolean;
  /** Columns and relations. One that is neither is left to the policy's own check of its `needs`. */
  readonly properties: Set<string>;
}

/** A Pothos plugin that loads only what the client selects. It keeps each type's own selection in `extensions`. */
export interface OrmPlugin {
  readonly name: string;
  /** The extension that it gives every object type: the model's name, or undefined. */
  readonly modelKey: string;
  /** The extension that holds the `select` of a type. */
  readonly selectKey: string;
  /** Widens the type's selection. False if it does not know how. */
  widen(type: ModelType, wanted: Wanted, builderOptions: object): boolean;
}
