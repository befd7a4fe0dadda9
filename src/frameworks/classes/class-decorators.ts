import { addDecoratorUse } from "../../decorators/class-registry.js";
import type { AnyClass, DecoratorUse, Framework } from "../../decorators/decorator-uses.js";
import { checkFramework } from "../../decorators/wrong-import.js";

/** Fits a class, a method, a property or a method's parameter, under `experimentalDecorators`. */
export type FrameworkDecorator = (
  target: object,
  member?: string | symbol,
  descriptorOrIndex?: PropertyDescriptor | number,
) => void;

/** `given` is all that `Permission` was called with. */
export function permissionDecorator(framework: Framework, given: readonly unknown[]): FrameworkDecorator {
  if (given.length !== 1 || typeof given[0] === "function") {
    throw new TypeError(`@Permission takes one rule, as in @Permission("post:read"). To require two, repeat it.`);
  }
  return recordingDecorator(framework, "permission", given[0]);
}

/** `given` is all that `Public` was called with. */
export function publicDecorator(framework: Framework, given: readonly unknown[]): FrameworkDecorator {
  if (given.length > 0) throw new TypeError("@Public takes no arguments, and needs its parentheses: @Public().");
  return recordingDecorator(framework, "public", undefined);
}

// It changes nothing that it stands on, which is why its order among the framework's decorators does not matter.
function recordingDecorator(
  framework: Framework,
  directive: DecoratorUse["directive"],
  rule: unknown,
): FrameworkDecorator {
  const name = directive === "public" ? "@Public" : "@Permission";
  return (decorated, member: unknown, descriptorOrIndex) => {
    if (typeof member === "object") {
      throw new TypeError(
        `${name} needs "experimentalDecorators" in tsconfig.json, as the framework's own decorators do.`,
      );
    }
    const parameter = typeof descriptorOrIndex === "number" ? descriptorOrIndex : undefined;
    const isOnClass = typeof decorated === "function";
    const target = (isOnClass ? decorated : decorated.constructor) as AnyClass;
    if (isOnClass ? member !== undefined || parameter !== undefined : typeof member !== "string") {
      throw new TypeError(
        `${target.name}: ${name} cannot be enforced on a static member, a symbol or a constructor's parameter. ` +
          `Put it on the class, a resolver method, a field or an argument.`,
      );
    }
    const use = { framework, target, member: member as string | undefined, parameter, directive, rule };
    checkFramework(use);
    const isOverride = (rule as { override?: unknown } | null | undefined)?.override === true;
    addDecoratorUse(
      isOverride ? { ...use, withoutOverride: { ...use, rule: { ...(rule as object), override: false } } } : use,
    );
  };
}
