export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  if (lists.get(key)?.push(value) === undefined) lists.set(key, [value]);
}
