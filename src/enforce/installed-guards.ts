import type { GraphQLSchema } from "graphql";
import { objectFieldsOf, type Field } from "../rules/declarations.js";
import type { AnyFunction } from "../rules/decoration.js";
import { metadata, type Extensible, type RuleEntries } from "../rules/metadata.js";
import { perSchema } from "../util/per-schema.js";
import type { Guard } from "./guard.js";
import type { Settings } from "./settings.js";

export type Resolvers = Pick<Field, "resolve" | "subscribe">;

/** The guards that a field has in the other schemas which answer it. */
export interface Upstream {
  /** One list for each such schema. */
  readonly guards: readonly (readonly Guard[])[];
  /** All the schemas that the gateway is made of, if it lists them. */
  readonly schemas: readonly GraphQLSchema[];
  /** Whether it is known that one of them answers, and not only likely. */
  readonly isCertain: boolean;
}

/** What is to stand in front of a field's resolvers. */
export interface FieldGuards {
  /** Innermost first. There are several where later calls disagree on what decides access. */
  readonly guards: readonly Guard[];
  readonly upstream?: Upstream | undefined;
}

/** What `protectSchema` did to a field. */
export interface InstalledGuards extends FieldGuards {
  readonly unguarded: Resolvers;
  guarded: Resolvers;
  /** Earlier guards that a tool's wrapper may still call. The new ones enforce all of their rules too. */
  readonly supersedes: readonly InstalledGuards[];
  isSuperseded: boolean;
}

interface GuardEntries extends RuleEntries {
  /** On a schema. */
  readonly settings?: Settings;
  /** On a field. */
  readonly installed?: InstalledGuards;
  /** On a federation entity: its `__resolveReference`, with and without guards. */
  readonly reference?: { guarded?: AnyFunction | undefined; unguarded?: AnyFunction | undefined };
}

export const guardMetadata = metadata<GuardEntries>();

/** The settings of the last `protectSchema` call that a schema went through. */
export function settingsOf(schema: GraphQLSchema): Settings | undefined {
  return guardMetadata.of(schema).settings;
}

const NO_GUARDS: readonly Guard[] = [];

export function guardsOf(field: Extensible): readonly Guard[] {
  return guardMetadata.of(field).installed?.guards ?? NO_GUARDS;
}

export const hasGuards = perSchema((schema) => objectFieldsOf(schema).some((field) => guardsOf(field).length > 0));

/** The installed guards of a field whose resolvers no tool has wrapped or replaced since. */
export function intactGuardsOf(field: Field): InstalledGuards | undefined {
  const { installed } = guardMetadata.of(field);
  if (installed === undefined) return undefined;
  const { resolve, subscribe } = installed.guarded;
  return resolve === field.resolve && subscribe === field.subscribe ? installed : undefined;
}

/** What has been done to this very schema object. Metadata would not do, since copies inherit it. */
export const progressOf = perSchema(() => ({ hasAllGuards: false, isCheckedForServing: false }));

/** Whether guards were installed in this schema, and not only copied into it with its fields. */
export function isFullyGuarded(schema: GraphQLSchema): boolean {
  return progressOf(schema).hasAllGuards;
}
