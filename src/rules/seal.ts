import type { GraphQLResolveInfo } from "graphql";
import { stampOf } from "./stamp.js";

export type AnyFunction = (...args: never[]) => unknown;

// Registered, so that the ES and CommonJS copies of this package see each other's decorators.
const SEAL = Symbol.for("graphql-granular-permissions.seal");

/** A resolver and the rules that decorators put on it, not yet validated. */
export interface Seal {
  readonly resolver: AnyFunction;
  readonly rules: readonly unknown[];
  readonly classRules: readonly unknown[];
}

/** The seal on a value, or undefined if it is no decorated resolver. */
export function sealOf(value: unknown): Seal | undefined {
  if (typeof value !== "function") return undefined;
  const found = (value as { [SEAL]?: Seal & { owner: unknown } })[SEAL];
  // Middleware that copies or forwards properties must not be mistaken for the resolver, and so be skipped.
  return found?.owner === value ? found : undefined;
}

/** Lets the transformer find `rules` on a function that already enforces them. */
export function labelResolver(owner: AnyFunction, seal: Seal): void {
  Object.defineProperty(owner, SEAL, { value: { ...seal, owner } });
}

/** Adds rules to a resolver. `protectSchema` opens the seal; called in any other way, the result checks or fails. */
export function sealResolver(
  target: AnyFunction,
  rules: readonly unknown[],
  classRules: readonly unknown[],
): AnyFunction {
  if (rules.length + classRules.length === 0) return target;
  const inner = sealOf(target);
  const seal: Seal = {
    resolver: inner?.resolver ?? target,
    rules: [...new Set([...rules, ...(inner?.rules ?? [])])],
    classRules: [...new Set([...classRules, ...(inner?.classRules ?? [])])],
  };

  function sealed(this: unknown, ...args: unknown[]): unknown {
    const info = args[3];
    const guardUnseen = isResolveInfo(info) ? stampOf(info.schema)?.guardUnseen : undefined;
    if (guardUnseen === undefined) throw new Error(explainUnchecked(target.name, args));
    return guardUnseen(seal, seal.resolver.bind(this), info as GraphQLResolveInfo)(...(args as never[]));
  }
  // makeExecutableSchema binds every resolver, and the built-in bind would lose the label.
  function bind(this: AnyFunction, self: unknown, ...args: unknown[]): unknown {
    if (this !== sealed || args.length > 0) return Function.prototype.bind.call(this, self, ...args);
    return sealResolver(seal.resolver.bind(self), seal.rules, seal.classRules);
  }
  Object.defineProperties(sealed, { name: { value: target.name }, bind: { value: bind } });
  labelResolver(sealed, seal);
  return sealed;
}

function isResolveInfo(value: unknown): value is GraphQLResolveInfo {
  return typeof value === "object" && value !== null && "schema" in value && "parentType" in value;
}

function explainUnchecked(name: string, args: readonly unknown[]): string {
  const info = args.find(isResolveInfo);
  if (info === undefined) {
    return (
      `The decorated resolver ${name === "" ? "" : `"${name}" `}was called without (parent, args, context, info), so ` +
      `its rule cannot be checked. Pass all four on, in a schema from protectSchema(). In a class with @Permission, ` +
      `make helpers #private. With a builder that calls methods its own way, use extensions.directives instead.`
    );
  }
  const subject = `The resolver of ${info.parentType.name}.${info.fieldName} has a permission rule, but`;
  return info === args[3]
    ? `${subject} the schema is not protected. Serve protectSchema(schema) instead.`
    : `${subject} it is not a field resolver that protectSchema() saw, as with rootValue. Put it in the schema's ` +
        `resolvers, and serve protectSchema(schema).`;
}
