/**
 * A clock in milliseconds that never goes back. The monotonic clock alone stands still while a machine is suspended,
 * so forward leaps of the wall clock are added to it; at worst, one expires the cache early.
 */
export function steadyClock(): () => number {
  let gap = Date.now() - performance.now();
  let leaps = 0;
  return () => {
    const monotonic = performance.now();
    const leap = Date.now() - monotonic - gap;
    gap += leap;
    if (leap > 20) leaps += leap;
    return monotonic + leaps;
  };
}

/** Settles as `work` does, or rejects after `ms` and calls `onTimeout`. */
export function within<T>(ms: number, work: PromiseLike<T>, onTimeout?: () => void): Promise<T> {
  return new Promise((resolve, reject) => {
    let lastCall: NodeJS.Immediate | undefined;
    const timer = setTimeout(() => {
      // After a stall of this process the answer may be waiting in the socket, which is read before immediates run.
      lastCall = setImmediate(() => {
        reject(timeoutError(ms));
        onTimeout?.();
      });
    }, ms);
    function disarm(): void {
      clearTimeout(timer);
      if (lastCall !== undefined) clearImmediate(lastCall);
    }
    work.then(
      (value) => {
        disarm();
        resolve(value);
      },
      (error: unknown) => {
        disarm();
        // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- passed on as it came
        reject(error);
      },
    );
  });
}

export function timeoutError(ms: number): Error {
  return new Error(`The role store got no current answer from the database within ${ms} ms.`);
}
