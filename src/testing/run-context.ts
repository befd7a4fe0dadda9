type Properties = Record<PropertyKey, unknown>;

/** The context of one run: the user's, with these authorities. What the run assigns to it stays in the run. */
export function contextFor(given: object, authorities: unknown): object {
  const prototype = Object.getPrototypeOf(given) as object | null;
  const own = Object.create(prototype) as Properties;
  const isPlain = prototype === null || prototype === Object.prototype;
  for (const key of isPlain ? Reflect.ownKeys(given) : []) Object.defineProperty(own, key, loosened(given, key) ?? {});
  put(own, "authorities", authorities);
  return isPlain ? own : viewOf(given, own);
}

/** No copy has an instance's private fields, so its methods and accessors run on the instance itself. */
function viewOf(instance: object, own: Properties): object {
  const onInstance = (run: () => unknown): unknown => {
    const result = whileLent(own, instance, run);
    return result === instance ? view : result;
  };
  const view: object = new Proxy(own, {
    get(_, key) {
      if (Object.hasOwn(own, key)) return own[key];
      const found = findProperty(instance, key);
      if (found?.get !== undefined) return onInstance(() => Reflect.get(instance, key));
      const value: unknown = Reflect.get(instance, key);
      if (typeof value !== "function" || Object.hasOwn(instance, key) || key in Object.prototype) return value;
      return (...args: unknown[]) => onInstance(() => Reflect.apply(value, instance, args));
    },
    set(_, key, value) {
      if (Object.hasOwn(own, key) || findProperty(instance, key)?.set === undefined) return put(own, key, value);
      return onInstance(() => Reflect.set(instance, key, value)) === true;
    },
    has: (_, key) => key in own || key in instance,
    ownKeys: () => [...new Set([...Reflect.ownKeys(instance), ...Reflect.ownKeys(own)])],
    getOwnPropertyDescriptor: (_, key) => Object.getOwnPropertyDescriptor(own, key) ?? loosened(instance, key),
  });
  return view;
}

// Lets a method read `this.authorities`. The loan ends with the synchronous call, so no other run can see it.
function whileLent(own: Properties, instance: object, run: () => unknown): unknown {
  const lent = Object.keys(own)
    .map((key) => ({ key, earlier: Object.getOwnPropertyDescriptor(instance, key) }))
    .filter(({ key }) => put(instance, key, own[key]));
  try {
    return run();
  } finally {
    for (const { key, earlier } of lent) {
      put(own, key, Reflect.get(instance, key));
      if (earlier === undefined) Reflect.deleteProperty(instance, key);
      else Reflect.defineProperty(instance, key, earlier);
    }
  }
}

function put(target: object, key: PropertyKey, value: unknown): boolean {
  return Reflect.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
}

function loosened(source: object, key: PropertyKey): PropertyDescriptor | undefined {
  const found = Object.getOwnPropertyDescriptor(source, key);
  return found && { ...found, configurable: true, ...("value" in found && { writable: true }) };
}

function findProperty(source: object | null, key: PropertyKey): PropertyDescriptor | undefined {
  if (source === null) return undefined;
  return Object.getOwnPropertyDescriptor(source, key) ?? findProperty(Reflect.getPrototypeOf(source), key);
}
