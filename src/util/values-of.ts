/** `Object.values`, but twice as quick on graphql's maps of types and fields, which have no prototype. */
export function valuesOf<T>(map: Readonly<Record<string, T>>): T[] {
  return Object.keys(map).map((key) => map[key] as T);
}
