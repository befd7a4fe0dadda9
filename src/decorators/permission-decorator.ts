import type { AnyFunction } from "../rules/decoration.js";
import type { Rule } from "../rules/rule.js";
import { addClassRule, decoratedMembers, decorateMember, ownMembers } from "./class-resolvers.js";
import { decorateResolver, FRAMEWORK_IMPORTS } from "./decorate-resolver.js";
import type { AnyClass } from "./decorator-uses.js";
import { copyReflectMetadata } from "./reflect-metadata.js";
import { checkDecoratedClass, checkDecoratedMethod, refuseFrameworkClass } from "./wrong-import.js";

/** Fits a class or a method, under standard decorators and under `experimentalDecorators`. */
export interface PermissionDecorator {
  <TClass extends AnyClass>(target: TClass, context?: ClassDecoratorContext): TClass;
  <TMethod extends AnyFunction>(method: TMethod, context: { readonly kind: "method" }): TMethod;
  <TMethod extends AnyFunction>(
    prototype: object,
    key: string | symbol,
    descriptor: TypedPropertyDescriptor<TMethod>,
  ): TypedPropertyDescriptor<TMethod>;
}

/**
 * Puts a rule on a method, or on every method of a class and of its subclasses. NestJS and TypeGraphQL classes take the
 * decorator of their own entry. Throws a `TypeError` where it cannot be enforced.
 *
 * @example
 * class PayrollMutations {
 *   \@Permission("salary:write")
 *   setSalary(_parent: unknown, { id, salary }: SetSalaryArgs) {}
 * }
 * const resolvers = { Mutation: resolversOf(new PayrollMutations()) };
 */
export function Permission(rule: Rule): PermissionDecorator {
  if (typeof rule === "function" || arguments.length > 1) {
    throw new TypeError(`@Permission takes one rule, as in @Permission("post:read"). To require two, repeat it.`);
  }

  function decorate(
    target: unknown,
    context?: DecoratorContext | string | symbol,
    descriptor?: PropertyDescriptor,
  ): unknown {
    const isStandard = typeof context === "object";
    if (isStandard ? context.kind === "class" : context === undefined && descriptor === undefined) {
      return decorateClass(target as AnyClass, rule);
    }
    if (isStandard && context.kind === "method") {
      if (!context.static && !context.private) {
        context.addInitializer(function (this: unknown) {
          const member = decoratedMembers(this as object).get(String(context.name));
          if (member !== undefined) expose(this as object, context.name, member);
        });
      }
      return decorateResolver(target as AnyFunction, [rule], []);
    }
    if (!isStandard && typeof descriptor?.value === "function") {
      if (typeof context === "string" && typeof target === "object") {
        checkDecoratedMethod((target as object).constructor as AnyClass, context);
      }
      return { ...descriptor, enumerable: true, value: decorateResolver(descriptor.value as AnyFunction, [rule], []) };
    }
    throw new TypeError(
      `@Permission decorates a method or a class, and "${String(isStandard ? context.name : context)}" is neither. ` +
        `Make it a method, or wrap the function in withPermission(). ${FRAMEWORK_IMPORTS}`,
    );
  }
  return decorate as PermissionDecorator;
}

function decorateClass(target: AnyClass, rule: Rule): AnyClass {
  checkDecoratedClass(target);
  for (const owner of [target, target.prototype as object]) {
    for (const [name, member] of ownMembers(owner)) {
      expose(owner, name, decorateMember(name, member, [], [rule]));
    }
  }
  // On the given class, since a container or a static field may make instances of that one.
  addClassRule(target, rule);

  // A subclass, or a decorator above this one, may yet make it a framework's class.
  let lastChecked: AnyClass | undefined;
  // Inherited methods, a subclass's methods and arrow functions can only be reached once there is an instance.
  class Decorated extends (target as new (...args: unknown[]) => object) {
    constructor(...args: unknown[]) {
      super(...args);
      if (new.target !== lastChecked) refuseFrameworkClass(new.target);
      lastChecked = new.target;
      for (const [name, member] of decoratedMembers(this)) expose(this, name, member);
    }
  }
  copyReflectMetadata(target, Decorated);
  return Object.defineProperty(Decorated, "name", { value: target.name });
}

// Given an instance without resolversOf, a schema builder sees enumerable members only. It would pass over the others,
// rules and all, and serve their fields with the default resolver.
function expose(instance: object, name: string | symbol, value: unknown): void {
  Object.defineProperty(instance, name, { value, enumerable: true, writable: true, configurable: true });
}
