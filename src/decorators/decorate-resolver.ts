import type { GraphQLResolveInfo } from "graphql";
import { decorationOf, setDecoration, type AnyFunction, type Decoration } from "../rules/decoration.js";
import { ruleMetadata } from "../rules/metadata.js";
import { copyReflectMetadata } from "./reflect-metadata.js";

export const FRAMEWORK_IMPORTS =
  `In NestJS or TypeGraphQL, import Permission from "graphql-granular-permissions/nest" or ` +
  `"graphql-granular-permissions/type-graphql".`;

const LOADER_PROBLEM =
  `A rule cannot be checked on a Mercurius loader, which serves many fields in one call. Take withPermission() off the ` +
  `loader, and put the rule on its field, with @permission or the "rules" option.`;

/** Adds rules to a resolver. `protectSchema` reads them; called in any other way, the result checks or fails. */
export function decorateResolver(
  target: AnyFunction,
  rules: readonly unknown[],
  classRules: readonly unknown[],
): AnyFunction {
  if (rules.length + classRules.length === 0) return target;
  const inner = decorationOf(target);
  const decoration: Decoration = {
    resolver: inner?.resolver ?? target,
    rules: [...new Set([...rules, ...(inner?.rules ?? [])])],
    classRules: [...new Set([...classRules, ...(inner?.classRules ?? [])])],
  };

  function decorated(this: unknown, ...args: unknown[]): unknown {
    // Mercurius calls a loader from a timer, where a throw would end the process.
    if (isLoaderCall(args)) return Promise.reject(new Error(LOADER_PROBLEM));
    const info = args[3];
    const guardOnCall = isResolveInfo(info) ? ruleMetadata.of(info.schema).guardOnCall : undefined;
    if (guardOnCall === undefined) throw new Error(explainUnchecked(target.name, args));
    return guardOnCall(decoration, decoration.resolver.bind(this), info as GraphQLResolveInfo)(...(args as never[]));
  }
  // makeExecutableSchema binds every resolver, and the built-in bind would lose the decoration.
  function bind(this: AnyFunction, self: unknown, ...args: unknown[]): unknown {
    if (this !== decorated || args.length > 0) return Function.prototype.bind.call(this, self, ...args);
    return decorateResolver(decoration.resolver.bind(self), decoration.rules, decoration.classRules);
  }
  Object.defineProperties(decorated, { name: { value: target.name }, bind: { value: bind } });
  setDecoration(decorated, decoration);
  copyReflectMetadata(target, decorated);
  return decorated;
}

function isResolveInfo(value: unknown): value is GraphQLResolveInfo {
  return typeof value === "object" && value !== null && "schema" in value && "parentType" in value;
}

function isLoaderCall(args: readonly unknown[]): boolean {
  const [query] = args.length === 2 && Array.isArray(args[0]) ? (args[0] as unknown[]) : [];
  return typeof query === "object" && query !== null && "obj" in query && "params" in query;
}

function explainUnchecked(name: string, args: readonly unknown[]): string {
  const info = args.find(isResolveInfo);
  if (info === undefined) {
    return (
      `The decorated resolver ${name === "" ? "" : `"${name}" `}was called without (parent, args, context, info), so ` +
      `its rule cannot be checked. Pass all four on, in a schema from protectSchema(). In a class with @Permission, ` +
      `make helpers #private. ${FRAMEWORK_IMPORTS}`
    );
  }
  const subject = `The resolver of ${info.parentType.name}.${info.fieldName} has a permission rule, but`;
  return info === args[3]
    ? `${subject} the schema is not protected. Serve protectSchema(schema) instead. ${FRAMEWORK_IMPORTS}`
    : `${subject} it is not a field resolver that protectSchema() saw, as with rootValue. Put it in the schema's ` +
        `resolvers, and serve protectSchema(schema). ${FRAMEWORK_IMPORTS}`;
}
