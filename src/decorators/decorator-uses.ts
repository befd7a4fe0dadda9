export type AnyClass = abstract new (...args: never[]) => object;

export type Framework = "nest" | "type-graphql";

/** One use of a framework's `@Permission` or `@Public`: on a class, on its `member`, or on a `parameter` of that. */
export interface DecoratorUse {
  readonly framework: Framework;
  readonly target: AnyClass;
  readonly member: string | undefined;
  readonly parameter: number | undefined;
  readonly directive: "permission" | "public";
  readonly rule: unknown;
  /** For a rule with `override`: the same rule, added to the others and not in their place. */
  readonly withoutOverride?: DecoratorUse;
}

/** A class and its base classes, nearest first. */
export function classChain(target: unknown): AnyClass[] {
  const isClass = typeof target === "function" && target.prototype !== undefined;
  return isClass ? [target as AnyClass, ...classChain(Object.getPrototypeOf(target))] : [];
}

/** A class's own method, found without running a getter. */
export function ownMethod(target: AnyClass, member: string): object | undefined {
  const value: unknown = Object.getOwnPropertyDescriptor(target.prototype, member)?.value;
  return typeof value === "function" && member !== "constructor" ? value : undefined;
}

/** Where a use stands, as in `PayrollResolver.salary`. */
export function placeOf({
  target,
  member,
  parameter,
}: Pick<DecoratorUse, "target" | "member"> & Partial<DecoratorUse>): string {
  const place = member === undefined ? target.name : `${target.name}.${member}`;
  return parameter === undefined ? place : `${place}, parameter ${parameter + 1}`;
}
