import type { GraphQLInterfaceType, GraphQLObjectType } from "graphql";

export type ModelType = GraphQLObjectType | GraphQLInterfaceType;

/** What one query loads of a model, in the ORM's own form. */
export type Selection = Readonly<Record<string, unknown>>;

/** What a type's queries must load. */
export interface Wanted {
  allColumns: boolean;
  /** Columns and relations. One that is neither is left to the policy's own check of its `needs`. */
  readonly properties: Set<string>;
}

/** A Pothos plugin that loads only what the client selects. It keeps selections in `extensions`. */
export interface OrmPlugin {
  readonly name: string;
  /** The extension that it gives every object type: the model's name, or undefined. */
  readonly modelKey: string;
  /** The extension that holds the `select` of a type or a field. */
  readonly selectKey: string;
  /** The keys of a selection under which it names relations. */
  readonly relationKeys: readonly string[];
  /** Whether the type tells all that the other methods read. */
  knows(type: ModelType): boolean;
  leadsTo(type: ModelType, relation: string, target: ModelType): boolean;
  widen(selection: Selection, type: ModelType, wanted: Wanted, builderOptions: object): Selection;
  changeType(type: ModelType, change: (selection: Selection) => Selection): void;
  /** The new value of a field's extension, where that is no function. */
  changeField(select: Selection, change: (selection: Selection) => Selection): unknown;
}

export function allTrue(names: readonly string[]): Record<string, true> {
  return Object.fromEntries(names.map((name) => [name, true]));
}
