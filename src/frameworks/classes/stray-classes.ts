import { recordOf, usesIn } from "../../decorators/class-registry.js";
import type { AnyClass } from "../../decorators/decorator-uses.js";

/**
 * Of the decorated classes that a framework knows nothing of, such as a service, those that one application answers for.
 * Nothing ties such a class to an application, so it counts for that of the first schema built after it. Two schemas
 * are of one application if they share one of their `parts`.
 */
export function strayClassesOf(unknown: readonly AnyClass[], parts: readonly object[]): AnyClass[] {
  return unknown.filter((target) => {
    // An empty class is a base for others, which this process need not have loaded.
    const isEmpty =
      Object.getOwnPropertyNames(target.prototype).length === 1 && usesIn(target).every(({ member }) => !member);
    if (isEmpty) return false;
    const application = (recordOf(target).application ??= parts);
    return application.some((each) => parts.includes(each));
  });
}
