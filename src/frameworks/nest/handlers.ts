import { RESOLVER_NAME_METADATA, RESOLVER_PROPERTY_METADATA } from "@nestjs/graphql";
import { RESOLVER_REFERENCE_METADATA, RESOLVER_TYPE_METADATA } from "@nestjs/graphql";
import { decoratedClasses, usesIn } from "../../decorators/class-registry.js";
import { classChain, ownMethod, type AnyClass } from "../../decorators/decorator-uses.js";
import { reflectMetadata } from "../../decorators/reflect-metadata.js";
import type { Handler } from "../classes/class-index.js";
import { groupBy } from "../classes/group-by.js";

export interface NestHandler extends Omit<Handler, "isServed"> {
  readonly typeName: string;
  readonly fieldName: string;
}

const ROOT_TYPES = ["Query", "Mutation", "Subscription"];

/**
 * The fields that a class resolves, found as Nest finds them. Also those of the methods that it overrides: Nest may then
 * serve the field with no resolver, straight from the parent object.
 */
export function handlersIn(host: AnyClass): NestHandler[] {
  return classChain(host).flatMap((target) =>
    Object.getOwnPropertyNames(target.prototype).flatMap((member) => {
      const method = ownMethod(target, member);
      if (method === undefined) return [];
      const typeName = reflectMetadata(RESOLVER_TYPE_METADATA, method) ?? reflectMetadata(RESOLVER_TYPE_METADATA, host);
      if (typeof typeName !== "string") return [];
      if (reflectMetadata(RESOLVER_REFERENCE_METADATA, method)) {
        return { host, member, typeName, fieldName: "__resolveReference" };
      }
      if (!reflectMetadata(RESOLVER_PROPERTY_METADATA, method) && !ROOT_TYPES.includes(typeName)) return [];
      const name = reflectMetadata(RESOLVER_NAME_METADATA, method);
      return { host, member, typeName, fieldName: typeof name === "string" && name !== "" ? name : member };
    }),
  );
}

/** Nest's decorators stay with a method that a mixin copies to another class. So ours hold too, from where it was written. */
export function withMixins(handlers: readonly NestHandler[], registered: ReadonlySet<AnyClass>): NestHandler[] {
  const methods = decoratedClasses().flatMap((host) =>
    Object.getOwnPropertyNames(host.prototype)
      // A registered class may have been given the same copy.
      .filter((member) => !registered.has(host) || usesIn(host).some((use) => use.member === member))
      .map((member) => ({ host, member })),
  );
  const byFunction = groupBy(methods, ({ host, member }) => ownMethod(host, member));
  return handlers.flatMap((handler) => {
    const chain = classChain(handler.host);
    const mixins = chain
      .flatMap((each) => ownMethod(each, handler.member) ?? [])
      .flatMap((method) => byFunction.get(method) ?? [])
      .filter(({ host }) => !chain.includes(host));
    return [handler, ...mixins.map((mixin) => ({ ...handler, ...mixin }))];
  });
}
