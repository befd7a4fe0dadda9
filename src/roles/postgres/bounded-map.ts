interface Link<Value> {
  readonly key: string;
  readonly value: Value;
  older: Link<Value> | undefined;
  newer: Link<Value> | undefined;
}

/** A map that forgets what was least recently used. A Map's own order would do, but its first key is slow to find. */
export class BoundedMap<Value> {
  readonly #maxSize: number;
  readonly #links = new Map<string, Link<Value>>();
  #oldest: Link<Value> | undefined;
  #newest: Link<Value> | undefined;

  constructor(maxSize: number) {
    this.#maxSize = maxSize;
  }

  get(key: string): Value | undefined {
    const link = this.#links.get(key);
    if (link === undefined) return undefined;
    this.#detach(link);
    this.#append(link);
    return link.value;
  }

  set(key: string, value: Value): void {
    this.delete(key);
    const link = { key, value, older: undefined, newer: undefined };
    this.#links.set(key, link);
    this.#append(link);
    if (this.#links.size > this.#maxSize) this.delete((this.#oldest as Link<Value>).key);
  }

  delete(key: string): void {
    const link = this.#links.get(key);
    if (link !== undefined) this.#detach(link);
    this.#links.delete(key);
  }

  clear(): void {
    this.#links.clear();
    this.#oldest = this.#newest = undefined;
  }

  #detach({ older, newer }: Link<Value>): void {
    if (older === undefined) this.#oldest = newer;
    else older.newer = newer;
    if (newer === undefined) this.#newest = older;
    else newer.older = older;
  }

  #append(link: Link<Value>): void {
    link.older = this.#newest;
    link.newer = undefined;
    if (this.#newest === undefined) this.#oldest = link;
    else this.#newest.newer = link;
    this.#newest = link;
  }
}
