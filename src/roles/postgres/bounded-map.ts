/**
 * A map that forgets what was least recently used. Entries go into a young half; when that is full, the old half is
 * dropped and the young one takes its place. Reading a young entry costs no bookkeeping.
 */
export class BoundedMap<Value extends { readonly weight: number }> {
  readonly #half: number;
  #young = new Map<string, Value>();
  #old = new Map<string, Value>();
  #youngWeight = 0;

  constructor(maxWeight: number) {
    this.#half = maxWeight / 2;
  }

  get(key: string): Value | undefined {
    const young = this.#young.get(key);
    if (young !== undefined) return young;
    const old = this.#old.get(key);
    if (old !== undefined) this.set(key, old);
    return old;
  }

  set(key: string, value: Value): void {
    this.delete(key);
    if (value.weight > this.#half) return;
    if (this.#youngWeight + value.weight > this.#half) this.#age();
    this.#young.set(key, value);
    this.#youngWeight += value.weight;
  }

  delete(key: string): void {
    this.#youngWeight -= this.#young.get(key)?.weight ?? 0;
    this.#young.delete(key);
    this.#old.delete(key);
  }

  clear(): void {
    this.#age();
    this.#old.clear();
  }

  #age(): void {
    this.#old = this.#young;
    this.#young = new Map();
    this.#youngWeight = 0;
  }
}
