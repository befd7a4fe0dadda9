// Beyond this, comparing a context would cost more than most ways to read the authorities.
const MAX_VALUES = 1000;

export interface Snapshot {
  /** False if the context has changed, or could not be compared. */
  isCurrent(): boolean;
}

interface Request {
  readonly context: unknown;
}

/** What a request's context holds now, to this depth. */
export function snapshotOf(request: Request, depth: number): Snapshot {
  const before = contentsOf(request, depth);
  return {
    isCurrent() {
      const now = before && contentsOf(request, depth);
      return now !== undefined && now.length === before?.length && now.every((each, at) => Object.is(each, before[at]));
    },
  };
}

function contentsOf(request: Request, depth: number): unknown[] | undefined {
  const contents = [request.context];
  // The context leads back to the request, which changes as it goes.
  const seen = new Set<unknown>([request]);
  try {
    for (let level = 0, next = 0; level < depth && next < contents.length; level++) {
      for (const end = contents.length; next < end; next++) {
        const value = contents[next];
        if (typeof value !== "object" || value === null || seen.has(value)) continue;
        seen.add(value);
        addMembers(value, contents);
        if (contents.length > MAX_VALUES) return undefined;
      }
    }
    return contents;
  } catch {
    // A proxy may refuse to be looked into.
    return undefined;
  }
}

function addMembers(object: object, contents: unknown[]): void {
  // A server holds no one caller's data.
  if (ArrayBuffer.isView(object) || hasMethod(object, "listen")) return;
  if (object instanceof Map) {
    for (const [key, value] of object) if (contents.push(key, value) > MAX_VALUES) break;
  } else if (Array.isArray(object) || object instanceof Set) {
    // Mercurius keeps its hooks in the context, and ours move to the end.
    for (const item of object) if (typeof item !== "function" && contents.push(item) > MAX_VALUES) break;
  } else if (hasMethod(object, "pipe")) {
    // An HTTP request has its user, but also its socket and buffers, which lead to the whole server.
    for (const key of Object.keys(object)) {
      const value = key.startsWith("_") ? undefined : valueAt(object, key);
      if (!hasMethod(value, "pipe")) contents.push(value);
    }
  } else {
    for (const key of Object.keys(object)) contents.push(key, valueAt(object, key));
    // The instances of a class keep their internals under symbols.
    if ("constructor" in object && object.constructor !== Object) return;
    for (const key of Object.getOwnPropertySymbols(object)) {
      if (Object.prototype.propertyIsEnumerable.call(object, key)) contents.push(valueAt(object, key));
    }
    // Yoga's context inherits from the server's.
    const prototype: unknown = Object.getPrototypeOf(object);
    if (prototype !== Object.prototype) contents.push(prototype);
  }
}

function hasMethod(value: unknown, name: string): boolean {
  return typeof value === "object" && value !== null && typeof (value as Record<string, unknown>)[name] === "function";
}

// By descriptor, so that no lazy property is computed.
function valueAt(object: object, key: PropertyKey): unknown {
  return Object.getOwnPropertyDescriptor(object, key)?.value;
}
