import { OTHER_VERSION, SHARED_VERSION } from "../util/shared-version.js";
import type { Declarations } from "./rule.js";

const KEY = "granularPermissions";

type Entries = Record<string, unknown>;

export interface Extensible {
  extensions: Readonly<Record<string, unknown>>;
}

/** One kind of value that `protectSchema` leaves in `extensions`, where it survives tools that rebuild a schema. */
export interface Metadata<Value> {
  get(element: Extensible): Value | undefined;
  set(element: Extensible, value: Value | undefined): void;
}

export function metadata<Value>(name: string): Metadata<Value> {
  return {
    get: (element) => entriesOf(element)?.[name] as Value | undefined,
    set(element, value) {
      // New objects, because copies of a schema share theirs. A function, because schema merging deep-copies plain data.
      const entries = Object.assign<Entries, Entries | undefined>({ version: SHARED_VERSION }, entriesOf(element));
      entries[name] = value;
      element.extensions = { ...element.extensions, [KEY]: () => entries };
    },
  };
}

/** Includes the rules from patterns and decorators, which a protected schema shows nowhere else. */
export const declarationsMetadata = metadata<Declarations>("declarations");

/** The part of an element's `extensions` that holds all its metadata. */
export function metadataExtension({ extensions }: Extensible): Extensible["extensions"] {
  return { [KEY]: extensions[KEY] };
}

export function hasMetadata({ extensions }: Extensible): boolean {
  return extensions[KEY] !== undefined;
}

function entriesOf({ extensions }: Extensible): Entries | undefined {
  const read = extensions[KEY];
  if (typeof read !== "function") return undefined;
  const entries = (read as () => Entries)();
  if (entries.version !== SHARED_VERSION) throw new Error(OTHER_VERSION);
  return entries;
}
