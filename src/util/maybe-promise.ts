export type MaybePromise<T> = T | PromiseLike<T>;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as { then?: unknown } | null | undefined)?.then === "function";
}

/** Continues at once unless `value` is a promise, so that synchronous fields stay synchronous. */
export function andThen<T, R>(value: MaybePromise<T>, next: (value: T) => MaybePromise<R>): MaybePromise<R> {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value);
}

export function allOf<T>(values: MaybePromise<T>[]): MaybePromise<T[]> {
  return values.some(isThenable) ? Promise.all(values) : (values as T[]);
}

/** Runs users' code, and hands a throw or a rejection alike to `onError`. */
export function attempt<R>(
  run: () => unknown,
  onValue: (value: unknown) => R,
  onError: (error: unknown) => R,
): MaybePromise<R> {
  try {
    const value = run();
    return isThenable(value) ? Promise.resolve(value).then(onValue).catch(onError) : onValue(value);
  } catch (error) {
    return onError(error);
  }
}

/** For a promise where none was expected: its rejection must not end the process. */
export function ignoreRejection(value: unknown): void {
  if (isThenable(value)) Promise.resolve(value).catch(() => undefined);
}

/** Runs `compute` the first time that `key` is asked for. Once its promise has settled, answers synchronously. */
export function once<T>(known: Map<unknown, unknown>, key: unknown, compute: () => MaybePromise<T>): MaybePromise<T> {
  if (!known.has(key)) {
    const remember = (settled: T): T => {
      known.set(key, settled);
      return settled;
    };
    const value = compute();
    known.set(key, isThenable(value) ? value.then(remember) : value);
  }
  return known.get(key) as MaybePromise<T>;
}
