/** What `reflect-metadata` adds to `Reflect`, if the application has loaded it. */
interface ReflectMetadata {
  getOwnMetadataKeys?(target: object): unknown[];
  getMetadata?(key: unknown, target: object, member?: string): unknown;
  defineMetadata?(key: unknown, value: unknown, target: object): void;
}

const reflect = Reflect as ReflectMetadata;

export function reflectMetadata(key: string, target: object, member?: string): unknown {
  return reflect.getMetadata?.(key, target, member);
}

export function ownMetadataKeys(target: object): unknown[] {
  return reflect.getOwnMetadataKeys?.(target) ?? [];
}

/** Frameworks keep guards and routes on the function or class itself, so its replacement needs them too. */
export function copyReflectMetadata(from: object, to: object): void {
  for (const key of ownMetadataKeys(from)) {
    reflect.defineMetadata?.(key, reflect.getMetadata?.(key, from), to);
  }
}
