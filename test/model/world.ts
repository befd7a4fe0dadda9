// The application behind the schema: its data and its policies' answers, as arbitrary but repeatable functions.
// The model and the real resolvers both ask here, so any difference between them is the guard's.
import { isList, isNonNull, itemType, named, namedType, possibleTypes } from "./description.js";
import type { Field, Schema, TypeRef } from "./description.js";

export interface Row {
  type: string;
  id: number;
}

/** The permission that policies ask `can` about. */
export const askedByPolicies = "post:read";

/** Equal for equal values, in whatever order their keys are. */
export function fingerprint(value: any): string {
  if (value === null || typeof value !== "object") return String(JSON.stringify(value));
  if (Array.isArray(value)) return `[${value.map(fingerprint).join()}]`;
  const keys = Object.keys(value).sort();
  return `{${keys.map((key) => `${key}:${fingerprint(value[key])}`).join()}}`;
}

function hash(seed: number, text: string) {
  let state = seed;
  for (let index = 0; index < text.length; index++) {
    state = Math.imul(state ^ text.charCodeAt(index), 0x9e3779b1);
    state ^= state >>> 15;
  }
  return state >>> 2;
}

function valueOf(schema: Schema, type: TypeRef, id: number): unknown {
  if (!isNonNull(type) && hash(id, "null") % 10 === 0) return null;
  if (isList(type)) {
    const length = [0, 1, 2, 2, 3, 3][id % 6]!;
    return Array.from({ length }, (_, index) => valueOf(schema, itemType(type), hash(id, `item ${index}`)));
  }
  if (namedType(type) === "Int") return id % 5;
  const values = named(schema.enums, namedType(type))?.values;
  if (values) return values[id % values.length]!.internal;
  const types = possibleTypes(schema, namedType(type));
  return { type: types[id % types.length]!.name, id };
}

/** Only nullable fields fail: graphql 16 can leave a rejection unhandled when a resolver's error nulls a list. */
export const resolverFails = (parent: Row, field: Field) =>
  !isNonNull(field.type) && hash(parent.id, `${field.name} fails`) % 40 === 0;

export const resultOf = (schema: Schema, parent: Row, field: Field) =>
  valueOf(schema, field.type, hash(parent.id, field.name));

/** What a `whenDenied` function gives, which is not what the resolver would. Undefined where it throws. */
export const standInOf = (schema: Schema, parent: Row, field: Field) =>
  hash(parent.id, "stand-in fails") % 15 === 0
    ? undefined
    : valueOf(schema, field.type, hash(parent.id, `${field.name} stand-in`));

/** Whether a row has the property that policies need. */
export const isLoaded = (row: Row) => hash(row.id, "loaded") % 8 !== 0;

/** What an `after` policy looks at. It cannot look into promises, nor use up an iterator. */
export const visibleResult = (field: Field, result: unknown) =>
  isList(field.type) && ["promised items", "iterator"].includes(field.resolver) ? "a list" : result;

/**
 * A policy's answer about its subject: the arguments, the result or the item, each with the value of a guarded input.
 * A `caller` policy is asked about the root, and an `object` policy about its object, in place of the parent.
 * All policies throw on the same subjects, so the outcome does not depend on the order of a field's filters.
 */
export function answerOf(policy: string, parent: Row, subject: unknown, can: boolean) {
  const question = hash(parent.id, fingerprint(subject));
  if (question % 25 === 0) return "throws";
  const roll = hash(question, `${policy} ${can}`) % 20;
  return roll < 14 ? true : [false, false, false, 1, "true", undefined][roll - 14];
}
