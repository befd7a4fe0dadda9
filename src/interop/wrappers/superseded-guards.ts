// A tool may give a guarded field a resolver that wraps the guard, or one that replaces it, and nothing tells the two
// apart. So new guards go around whatever it gave, and the superseded ones let through what the new ones have.

import type { Resolver } from "../../enforce/guard.js";
import type { InstalledGuards } from "../../enforce/installed-guards.js";
import { andThen } from "../../util/maybe-promise.js";
import { privateField } from "../../util/private-field.js";

/** A call that some guards have let through. */
interface Pass {
  readonly by: InstalledGuards;
  readonly parent: unknown;
  /** Whether it has come to the resolver that the field had at first. */
  hasArrived: boolean;
}

// By the `info` of the call, which is all that a wrapper hands on.
const passes = privateField<Pass>();

/**
 * Goes behind the new guards, and tells the superseded ones that the call has passed.
 *
 * @param mustArrive The first resolver asks a policy that the guards do not, so no other may answer in its place.
 */
export function recordPass(by: InstalledGuards, resolver: Resolver, mustArrive: boolean): Resolver {
  return (parent, args, context, info) => {
    const pass = { by, parent, hasArrived: false };
    passes.set(info, pass);
    const result = resolver(parent, args, context, info);
    if (!mustArrive) return result;
    return andThen(result, (value) => {
      if (pass.hasArrived) return value;
      throw new Error(
        `${info.parentType.name}.${info.fieldName} has a policy that its subschema asks, but another resolver ` +
          `answered in its place. Replace or cache resolvers in the subschema, not at the gateway.`,
      );
    });
  };
}

/** Skips the guards in a call that those which supersede them have let through. */
export function unlessSuperseded(installed: InstalledGuards, guarded: Resolver, unguarded: Resolver): Resolver {
  // A wrapper may hand on another object than the one that passed.
  const checksParent = installed.guards.some(({ field }) => field.parentRules.length > 0);
  function hasPassed(parent: unknown, info: object): boolean {
    const pass = passes.get(info);
    if (pass?.by.supersedes.includes(installed) !== true) return false;
    pass.hasArrived ||= installed.supersedes.length === 0;
    return !checksParent || pass.parent === parent;
  }
  return (parent, args, context, info) =>
    installed.isSuperseded && hasPassed(parent, info)
      ? unguarded(parent, args, context, info)
      : guarded(parent, args, context, info);
}
