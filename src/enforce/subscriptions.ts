// A denied event must end its subscription, yet a resolver is told nothing of the stream it serves, and subscriptions
// may share their context, document and payload. So each payload travels in an envelope that knows its stream.

import { andThen } from "../util/maybe-promise.js";
import type { Resolver } from "./guard.js";

interface Envelope {
  readonly payload: unknown;
  readonly endStream: () => void;
}

const envelopes = new WeakMap<object, Envelope>();
const DONE: IteratorReturnResult<undefined> = { done: true, value: undefined };

/** Wraps a `subscribe` function so that `endStreamOf` can end its stream. */
export function withEndableStream(subscribe: Resolver): Resolver {
  return (root, args, context, info) => andThen(subscribe(root, args, context, info), endableStream);
}

/** Wraps the `resolve` function of such a stream's events. */
export function ofEvents(resolve: Resolver): Resolver {
  return (event, args, context, info) => resolve(payloadOf(event), args, context, info);
}

/** Whether a root value is an event of such a stream. */
export function isEvent(rootValue: unknown): boolean {
  return envelopes.has(rootValue as object);
}

// Anything but a stream is left for graphql to refuse.
function endableStream(source: unknown): unknown {
  if (typeof (source as Partial<AsyncIterable<unknown>> | undefined)?.[Symbol.asyncIterator] !== "function") {
    return source;
  }
  const iterator = (source as AsyncIterable<unknown>)[Symbol.asyncIterator]();
  let release: Promise<unknown> | undefined;
  const close = (): Promise<unknown> => (release ??= Promise.resolve().then(() => iterator.return?.()));
  const isClosed = (): boolean => release !== undefined;
  const endStream = (): void => {
    close().catch((error: unknown) => {
      console.error("graphql-granular-permissions: The source of a denied subscription failed to close.", error);
    });
  };

  const stream: AsyncIterableIterator<unknown> = {
    [Symbol.asyncIterator]: () => stream,
    async next() {
      if (isClosed()) return DONE;
      const step = await iterator.next();
      return step.done === true || isClosed()
        ? DONE
        : { done: false, value: enclose({ payload: step.value, endStream }) };
    },
    async return() {
      if (!isClosed()) await close();
      return DONE;
    },
    async throw(error: unknown) {
      endStream();
      return Promise.reject(error as Error);
    },
  };
  return stream;
}

function payloadOf(parent: unknown): unknown {
  const envelope = envelopes.get(parent as object);
  return envelope === undefined ? parent : payloadOf(envelope.payload);
}

export function endStreamOf(rootValue: unknown): void {
  envelopes.get(rootValue as object)?.endStream();
}

// The envelope reads like its payload, for `info.rootValue` and for middleware outside the guard.
function enclose(envelope: Envelope): object {
  const outside = new Proxy(Object(envelope.payload) as object, {
    get(target, key): unknown {
      const value: unknown = Reflect.get(target, key);
      // A method of a class may reach private state, which only the payload itself has.
      const isMethod = typeof value === "function" && key !== "constructor" && !Object.hasOwn(target, key);
      return isMethod ? value.bind(target) : value;
    },
  });
  envelopes.set(outside, envelope);
  return outside;
}
