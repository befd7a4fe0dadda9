import type { AnyClass } from "../../decorators/decorator-uses.js";
import type { Rule } from "../../rules/rule.js";
import { permissionDecorator, publicDecorator, type FrameworkDecorator } from "../classes/class-decorators.js";
import { markUnread } from "./unread-marks.js";
import { watchBuilds } from "./watch-builds.js";

/**
 * Puts a rule on a resolver class, a method, an object or interface type, a field, an input field or an argument. It may
 * be repeated. Throws a `TypeError` on a static member; `protectSchema` throws for any other misplaced rule.
 *
 * @example
 * \@Resolver(() => Employee)
 * class PayrollResolver {
 *   \@Permission("salary:read")
 *   \@FieldResolver(() => Int, { nullable: true })
 *   salary(\@Root() employee: Employee) {}
 * }
 * const schema = protectSchema(await buildSchema({ resolvers: [PayrollResolver] }));
 */
export function Permission(...rule: [rule: Rule]): FrameworkDecorator {
  return watched(permissionDecorator("type-graphql", rule));
}

/**
 * Marks a method, a field, a resolver class or an object type as open on purpose, as `@public` does in SDL. On a method it
 * also drops the rules of its resolver class. Throws a `TypeError` on a static member.
 *
 * @example
 * \@Resolver()
 * class StatusResolver {
 *   \@Public()
 *   \@Query(() => String)
 *   version() {}
 * }
 */
export function Public(...none: []): FrameworkDecorator {
  return watched(publicDecorator("type-graphql", none));
}

function watched(decorator: FrameworkDecorator): FrameworkDecorator {
  watchBuilds();
  return (decorated, member, descriptorOrIndex) => {
    decorator(decorated, member, descriptorOrIndex);
    const target = typeof decorated === "function" ? decorated : decorated.constructor;
    markUnread(target as AnyClass, member as string | undefined);
  };
}
