// Replaces a function of the library for all its callers. It works only in the bundle of scripts/support/model-batch.js,
// which gives each exported function a setter.

const setters: Map<unknown, (replacement: unknown) => void> | undefined = (globalThis as any).setterOfExport;

/** `broken` gets the real function, then the arguments. */
export function replace(real: (...args: any[]) => any, broken: (real: any, ...args: any[]) => unknown) {
  setters!.get(real)!((...args) => broken(real, ...args));
}

/** The same for a method, which is bound to its object. */
export function replaceMethod<T>(
  owner: { prototype: T },
  name: keyof T,
  broken: (real: any, ...args: any[]) => unknown,
) {
  const real: any = owner.prototype[name];
  owner.prototype[name] = function (this: T, ...args) {
    return broken(real.bind(this), ...args);
  } as any;
}
