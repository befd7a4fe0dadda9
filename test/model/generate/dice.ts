import fc from "fast-check";

/** Draws from fast-check's seeded source. What may be drawn depends on all that was drawn before it. */
export class Dice {
  constructor(private readonly random: fc.Random) {}

  int(min: number, max: number) {
    return this.random.nextInt(min, max);
  }

  chance(percent: number) {
    return this.int(0, 99) < percent;
  }

  pick<const T>(options: readonly T[]): T {
    return options[this.int(0, options.length - 1)]!;
  }

  /** Between `min` and `max` of the options, in any order and without repeats. */
  some<T>(options: readonly T[], min: number, max: number): T[] {
    const left = [...options];
    const count = Math.min(this.int(min, max), left.length);
    return Array.from({ length: count }, () => left.splice(this.int(0, left.length - 1), 1)[0]!);
  }

  times<T>(min: number, max: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.int(min, max) }, (_, index) => make(index));
  }
}

/** Lists whose items can go one by one, at worst leaving a schema or an operation that graphql-js refuses. */
const shrinkable = new Set(
  `requests callers grants selections conditions marks rules fallbackRules composites unions inputs fields
  permissions liveOn afterwards whenDenied types`.split(/\s+/),
);

/** Each copy of the value that lacks a part of one list. */
function* smaller(value: any, key = ""): Generator<any> {
  if (value === null || typeof value !== "object") return;
  if (Array.isArray(value) && shrinkable.has(key)) {
    if (value.length > 2) yield* value.map((item) => [item]);
    yield* value.map((_, index) => value.toSpliced(index, 1));
  }
  for (const [name, inner] of Object.entries(value)) {
    for (const less of smaller(inner, name)) {
      yield Array.isArray(value) ? value.with(Number(name), less) : { ...value, [name]: less };
    }
  }
}

class Drawn<T> extends fc.Arbitrary<T> {
  constructor(private readonly draw: (dice: Dice) => T) {
    super();
  }

  generate(random: fc.Random) {
    return new fc.Value(this.draw(new Dice(random)), undefined);
  }

  canShrinkWithoutContext(value: unknown): value is T {
    return typeof value === "object";
  }

  shrink(value: T) {
    return new fc.Stream(smaller(value)).map((less) => new fc.Value<T>(less, undefined));
  }
}

/** An arbitrary over descriptions, which shrinks them by leaving out rules, fields, selections and callers. */
export const drawn = <T extends object>(draw: (dice: Dice) => T): fc.Arbitrary<T> => new Drawn(draw);
