// A decorator leaves a mark that stops `protectSchema`, and a build that reads the decorators takes it away. So a build
// that goes unnoticed cannot start, whatever has changed in TypeGraphQL.
import { Extensions, getMetadataStorage } from "type-graphql";
import { classChain, type AnyClass } from "../../decorators/decorator-uses.js";
import { frameworkMetadata, type PendingStep } from "../../rules/recorded-uses.js";
import type { Storage } from "./storage.js";

const KEY = "granularPermissionsUnread";

type Entry = Storage["fieldExtensions"][number];

const isMark = ({ extensions }: Entry): boolean => KEY in extensions;

/** Marks a class and its members. This also lists it in TypeGraphQL's storage, even if it has no other decorator. */
export function markUnread(target: AnyClass, member: string | undefined): void {
  const mark = { extensions: { [KEY]: true } };
  const pendingCheck: PendingStep = (_schema, problems) => {
    problems.add(
      { coordinate: "buildSchema" },
      "TypeGraphQL built this schema without reading @Permission and @Public, so their rules are missing. " +
        "Use one copy of type-graphql, from 2.0.0-rc.2 to rc.4, and import every class before buildSchema().",
    );
  };
  frameworkMetadata.set(mark, { pendingCheck });
  const { extensions } = mark;
  Extensions(extensions)(target);
  const methods = classChain(target).flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype));
  for (const name of member === undefined ? new Set(methods) : [member])
    Extensions(extensions)(target.prototype as object, name);

  // `protectSchema` does not look on inputs, and a subclass has methods of its own. An entry with no field's name, on
  // the base of all classes, reaches every field.
  const storage = getMetadataStorage() as unknown as Storage;
  const everyClass = Function.prototype as unknown as AnyClass;
  if (storage.fieldExtensions.some((entry) => entry.target === everyClass)) return;
  storage.fieldExtensions = [{ target: everyClass, extensions }, ...storage.fieldExtensions];
}

/** In the copy of the storage that one build works on. */
export function removeMarks(storage: Storage): void {
  storage.fieldExtensions = storage.fieldExtensions.filter((entry) => !isMark(entry));
  storage.classExtensions = storage.classExtensions.map((entry) =>
    isMark(entry) ? { ...entry, extensions: {} } : entry,
  );
}
