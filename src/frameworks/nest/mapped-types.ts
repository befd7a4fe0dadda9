// Nest does not record that PickType(Employee, …) came from Employee, so this notes each one as it is made.
import { CLASS_TYPE_METADATA, Field, IntersectionType, ObjectType } from "@nestjs/graphql";
import { findRecord, oncePerProcess, recordOf } from "../../decorators/class-registry.js";
import { classChain, type AnyClass } from "../../decorators/decorator-uses.js";
import { ownMetadataKeys, reflectMetadata } from "../../decorators/reflect-metadata.js";
import { allTypes, interfacesOf, lazyStorage, metadataOf, refuseVersion } from "./type-storage.js";

/** The classes that a mapped type was made from, once Nest has loaded all fields. Empty for any other class. */
export function mappedSourcesOf(target: AnyClass): AnyClass[] {
  const { classes = [], wereSeen = false } = findRecord(target)?.mappedFrom ?? {};
  if (classes.length === 0 || !mayBeMapped(target)) return [];
  const own = membersOf(target);
  const candidates = classes
    .map((source) => ({ source, members: membersOf(source) }))
    .filter(({ members }) => members.some((each) => own.includes(each)));
  if (wereSeen) return candidates.map(({ source }) => source);
  if (!looksGenerated(target)) return [];

  // Where several fit, the rules of all hold. A name only rules some out, so one that a minifier changed adds rules.
  const isWithin = (some: string[], all: string[]): boolean => some.every((each) => all.includes(each));
  const wholes = target.name.startsWith("Intersection")
    ? []
    : candidates.filter(({ members }) => isWithin(own, members));
  const parts = /^(Pick|Omit|Partial)/.test(target.name)
    ? []
    : candidates.filter(({ members }) => isWithin(members, own));
  const isIntersection = isWithin(
    own,
    parts.flatMap(({ members }) => members),
  );
  return [...wholes, ...(isIntersection ? parts : [])].map(({ source }) => source);
}

// A helper's class is abstract, which Nest does not record for a class of arguments.
function mayBeMapped(target: AnyClass): boolean {
  const { objectType, interface: interfaceType, inputType, argumentType } = metadataOf(target);
  return argumentType !== undefined || [objectType, interfaceType, inputType].some((type) => type?.isAbstract);
}

// The compiler gives a type to each field that a person wrote.
function looksGenerated(target: AnyClass): boolean {
  const isTyped = (member: string): boolean =>
    reflectMetadata("design:type", target.prototype as object, member) !== undefined;
  return classChain(target).length === 1 && !membersOf(target).some(isTyped);
}

function membersOf(target: AnyClass): string[] {
  return classChain(target).flatMap((each) => [
    ...metadataOf(each)
      .fields.getAll()
      .map(({ name }) => name),
    ...interfacesOf(each).flatMap(membersOf),
  ]);
}

/** Every helper loads the fields of its sources, makes a type of a new class, and then stores that class's fields. */
export function watchMappedTypes(): void {
  oncePerProcess("watch Nest's mapped types", () => {
    noteEarlierTypes();
    const lazy = lazyStorage();
    const [load, store] = [lazy.load.bind(lazy), lazy.store.bind(lazy)];
    let loaded: AnyClass[] = [];
    let hasStored = false;
    lazy.load = (types = [], options) => {
      const earlier = hasStored ? [] : loaded;
      loaded = [];
      load(types, options);
      loaded = options?.skipFieldLazyMetadata === true ? [...earlier, ...types] : [];
      hasStored = false;
    };
    lazy.store = (target, ...rest) => {
      hasStored = true;
      // In a class that a person wrote, the fields are decorated before the class is.
      if (loaded.length > 0 && classChain(target).length > 0 && isOwnType(target as AnyClass)) {
        recordOf(target as AnyClass).mappedFrom = { classes: loaded, wereSeen: true };
        loaded = [];
      }
      store(target, ...rest);
    };
  });
}

function isOwnType(target: AnyClass): boolean {
  return ownMetadataKeys(target).includes(CLASS_TYPE_METADATA);
}

// Their sources had no rules then, but a field resolver may bring some. Mapping a class is what has compiled it.
function noteEarlierTypes(): void {
  const types = Object.values(allTypes()).flat();
  const compiled = types.filter(({ properties }) => properties !== undefined).map(({ target }) => target);
  if (compiled.length === 0) return;
  const inOrder = [...lazyStorage().lazyMetadataByTarget.keys()].filter((key) => typeof key === "function");
  const positions = new Map(inOrder.map((target, position) => [target, position]));
  for (const [target, position] of positions) {
    const isOlder = (source: AnyClass): boolean =>
      classChain(source).every((each) => (positions.get(each) ?? -1) < position);
    recordOf(target).mappedFrom = { classes: compiled.filter(isOlder), wereSeen: false };
  }
}

/** Maps two classes of its own, and throws unless that was seen. Otherwise mapped types would lose their rules. */
export function checkMappedTypesAreSeen(): void {
  watchMappedTypes();
  oncePerProcess("check Nest's mapped types", () => {
    const [first, second] = ["first", "second"].map((member) => {
      // eslint-disable-next-line @typescript-eslint/no-extraneous-class -- only a carrier of metadata
      class Probe {}
      Field(() => String)(Probe.prototype, member);
      ObjectType(`PermissionsProbe_${member}`, { isAbstract: true })(Probe);
      return Probe;
    }) as [new () => object, new () => object];
    const mapped = IntersectionType(first, second);
    // Nest has loaded every other class by now.
    lazyStorage().load([mapped]);
    if (mappedSourcesOf(mapped).length !== 2) refuseVersion("tell what a mapped type was made from");
  });
}
