import { locatedError } from "graphql";
import { allOf, andThen, attempt, isThenable, type MaybePromise } from "../util/maybe-promise.js";

/**
 * Turns a result into plain values in arrays, `depth` lists deep, so that a policy never sees a promise or uses up an
 * iterator. An item that failed becomes its error, which graphql reports in its place.
 */
export function settle(result: unknown, depth: number): MaybePromise<unknown> {
  return andThen(result, (value) => {
    if (depth === 0 || value === null || value === undefined || value instanceof Error) return value;
    if (typeof value === "object" && Symbol.iterator in value) {
      return allOf(Array.from(value as Iterable<unknown>, (item) => settleItem(item, depth - 1)));
    }
    if (typeof value === "object" && Symbol.asyncIterator in value) {
      return collect(value as AsyncIterable<unknown>).then((items) => settle(items, depth));
    }
    return new TypeError("Expected the resolver of a list field to return an iterable.");
  });
}

function settleItem(item: unknown, depth: number): MaybePromise<unknown> {
  if (depth === 0 && !isThenable(item)) return item;
  return attempt(
    () => settle(item, depth),
    (value) => value,
    toError,
  );
}

export function toError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : locatedError(thrown, undefined);
}

async function collect(source: AsyncIterable<unknown>): Promise<unknown[]> {
  const items = [];
  for await (const item of source) items.push(item);
  return items;
}

/** Whether a settled value holds data to decide on. */
export function isPresent(value: unknown): boolean {
  return value !== null && value !== undefined && !(value instanceof Error);
}

export const DROPPED = Symbol("dropped");

/**
 * Replaces each innermost item of a settled list that holds data, and leaves out those that become `DROPPED`. Every item
 * is started before any is awaited, so that a DataLoader can batch them.
 */
export function mapItems(list: unknown, depth: number, change: (item: unknown) => unknown): MaybePromise<unknown> {
  if (!Array.isArray(list)) return list;
  if (depth > 1) return allOf(list.map((inner) => mapItems(inner, depth - 1, change)));
  const changed = allOf(list.map((item: unknown) => (isPresent(item) ? change(item) : item)));
  return andThen(changed, (items) => items.filter((item) => item !== DROPPED));
}
