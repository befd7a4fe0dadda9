// All that this package remembers for the life of a process. Decorators run before there is a schema to keep it on, and
// the ES and CommonJS copies of the package must see the same.
import { OTHER_VERSION } from "../util/shared-version.js";
import type { AnyClass, DecoratorUse } from "./decorator-uses.js";

/** Raise it when a copy of the package could misread a `ClassRecord`, or the rules on a decorated class. */
export const VERSION = 1;

/** What is known of one class. */
export interface ClassRecord {
  /** Tells it from another class with the same name. */
  readonly id: number;
  /** The framework decorators written in it, without those that it inherits. */
  uses: readonly DecoratorUse[];
  /** For a class that no framework knows: the parts of the application that answers for it. */
  application?: readonly object[];
  /** Whether Nest has built a type of some schema from it. */
  isInSchema?: true;
  /** For a Nest resolver: by type name, the class or application that the type belonged to when it was served. */
  resolvedTypes?: Map<string, object>;
  /** For a class that a helper such as `PickType` may have made: the classes that it may have been made from. */
  mappedFrom?: { readonly classes: readonly AnyClass[]; readonly wereSeen: boolean };
  isProtectedDriver?: true;
}

interface Registry {
  readonly version: number;
  readonly classes: Map<AnyClass, ClassRecord>;
  readonly done: Set<string>;
}

// Copies from before there was a version keep a Map under this key. Sharing the key lets each notice the other.
const KEY = Symbol.for("graphql-granular-permissions.decoratorUses");
const holder = globalThis as { [KEY]?: Registry | Map<unknown, unknown> };

export function refuseOtherCopy(): never {
  throw new Error(OTHER_VERSION);
}

function existingRegistry(): Registry | undefined {
  const found = holder[KEY];
  if (found === undefined || ("size" in found && found.size === 0)) return undefined;
  return "version" in found && found.version === VERSION ? found : refuseOtherCopy();
}

function registry(): Registry {
  return existingRegistry() ?? (holder[KEY] = createRegistry());
}

function createRegistry(): Registry {
  const classes = new Map<AnyClass, ClassRecord>();
  const forUnversionedCopies = {
    get: (target: AnyClass) => classes.get(target)?.uses,
    set: refuseOtherCopy,
    keys: refuseOtherCopy,
  };
  return { version: VERSION, classes, done: new Set(), ...forUnversionedCopies };
}

export function findRecord(target: AnyClass): ClassRecord | undefined {
  return existingRegistry()?.classes.get(target);
}

/** A class's record, which is made if there is none. */
export function recordOf(target: AnyClass): ClassRecord {
  const { classes } = registry();
  const record = classes.get(target) ?? { id: classes.size, uses: [] };
  classes.set(target, record);
  return record;
}

export function addDecoratorUse(use: DecoratorUse): void {
  const record = recordOf(use.target);
  // Decorators are applied from the bottom up, and denials should name them in the order written.
  record.uses = [use, ...record.uses];
}

/** The uses written in one class, without those that it inherits. */
export function usesIn(target: AnyClass): readonly DecoratorUse[] {
  return findRecord(target)?.uses ?? [];
}

export function decoratedClasses(): AnyClass[] {
  return [...registry().classes].flatMap(([target, { uses }]) => (uses.length > 0 ? [target] : []));
}

/** Runs `work` until it has succeeded once, in any copy of this package. */
export function oncePerProcess(name: string, work: () => void): void {
  const { done } = registry();
  if (done.has(name)) return;
  work();
  done.add(name);
}
