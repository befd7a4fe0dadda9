// What the library leaves in `extensions`, where it survives tools that rebuild a schema. An element has one record.

import { isInterfaceType, isObjectType, type GraphQLResolveInfo, type GraphQLSchema } from "graphql";
import { OTHER_VERSION, SHARED_VERSION } from "../util/shared-version.js";
import { valuesOf } from "../util/values-of.js";
import type { AnyFunction, Decoration } from "./decoration.js";
import type { Declarations, DeclaredRule } from "./rule.js";

const KEY = "granularPermissions";

export interface Extensible {
  extensions: Readonly<Record<string, unknown>>;
}

/** The entries of an element's record that one layer knows. */
export interface Metadata<Entries> {
  of(element: Extensible): Entries;
  /** Keeps the entries that `changes` does not name. */
  set(element: Extensible, changes: Entries): void;
}

export interface RuleEntries {
  /** Includes the rules from patterns and decorators, which a protected schema shows nowhere else. */
  readonly declarations?: Declarations | undefined;
  /** On a field: the shadow rules that reach it, so that their permissions can be granted. */
  readonly shadowRules?: readonly DeclaredRule[];
  /** On a federation entity: the rules of the decorators on its `__resolveReference`. */
  readonly referenceRules?: readonly DeclaredRule[];
  /** On a schema and its root fields: the `permissions` option. */
  readonly permissions?: ReadonlyMap<string, string>;
  /** On a schema: guards a decorated resolver that `protectSchema` could not see, when it is called. */
  readonly guardOnCall?: (decoration: Decoration, resolver: AnyFunction, info: GraphQLResolveInfo) => AnyFunction;
}

class VersionedRecord {
  readonly version = SHARED_VERSION;

  // The first two releases check no version. These are the entries where they look for guards.
  get guard(): never {
    throw new Error(OTHER_VERSION);
  }

  get guards(): never {
    throw new Error(OTHER_VERSION);
  }
}

const EMPTY = new VersionedRecord();

export function metadata<Entries extends object>(): Metadata<Entries> {
  return { of: recordOf as () => Entries, set: change };
}

export const ruleMetadata = metadata<RuleEntries>();

/** The part of an element's `extensions` that holds all its metadata. */
export function metadataExtension({ extensions }: Extensible): Extensible["extensions"] {
  return { [KEY]: extensions[KEY] };
}

/** The object types and interfaces, and their fields, that have a record. Most schemas come with none. */
export function elementsWithMetadata(schema: GraphQLSchema): Extensible[] {
  const elements: Extensible[] = [];
  for (const type of valuesOf(schema.getTypeMap())) {
    if (!isObjectType(type) && !isInterfaceType(type)) continue;
    if (KEY in type.extensions) elements.push(type);
    for (const field of valuesOf(type.getFields())) if (KEY in field.extensions) elements.push(field);
  }
  return elements;
}

function recordOf({ extensions }: Extensible): object {
  const read = extensions[KEY];
  if (typeof read !== "function") return EMPTY;
  const record = (read as () => { version?: unknown })();
  if (record.version !== SHARED_VERSION) throw new Error(OTHER_VERSION);
  return record;
}

function change(element: Extensible, changes: object): void {
  // New objects, because copies of a schema share theirs. A function, because schema merging deep-copies plain data.
  const record = Object.assign(new VersionedRecord(), recordOf(element), changes);
  element.extensions = { ...element.extensions, [KEY]: () => record };
}
