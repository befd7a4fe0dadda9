// A data layer or a serializer may leave properties out. `object.isDraft !== true` would then let every caller in.

import { MisuseError } from "./denial.js";
import type { NamedPolicy } from "./policy.js";

const DATA_KEYS = { before: "parent", object: "object", filter: "item", after: "result" } as const;

/** Makes a policy fail, unasked, where its data lacks a property that it needs. */
export function requireNeeds(policy: NamedPolicy): NamedPolicy {
  const { form, needs, ask } = policy;
  if (needs === undefined || form === "caller") return policy;
  const key = DATA_KEYS[form];

  function check(data: unknown, properties: readonly string[]): void {
    for (const property of properties) {
      if ((data as Record<string, unknown> | null | undefined)?.[property] !== undefined) continue;
      throw new MisuseError(
        `A rule needs the property ${JSON.stringify(property)} of the ${key}, but it is undefined. ` +
          `Load it whatever the client selects, and keep serializers from removing it.`,
      );
    }
  }
  return {
    ...policy,
    ask(input, use, site) {
      const data: unknown = input[key];
      if (form !== "after" || !Array.isArray(data)) check(data, needs);
      else for (const item of data.flat(Infinity)) if (item != null && !(item instanceof Error)) check(item, needs);
      return ask(input, use, site);
    },
  };
}
