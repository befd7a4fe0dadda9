// A plugin may be listed more than once: by the application and by a framework, or from the ES and the CommonJS copy
// of this package. Only one listing is installed, and it acts on the options of all.

import type { ServerOptions } from "./options.js";

/**
 * Where a listing leaves its options for the one that is installed. That one checks them again, so it refuses a later
 * version's option that it does not know.
 */
export const LISTED_OPTIONS = Symbol.for("graphql-granular-permissions.listed-options");

/** The options about requests, each at the strictest value that any listing gives it. */
export function strictestOf(listings: readonly ServerOptions[]): ServerOptions {
  const rejectOperations = (["all", "mutations"] as const).find((value) =>
    listings.some((each) => each.rejectOperations === value),
  );
  return {
    ...(rejectOperations && { rejectOperations }),
    cache: listings.every(({ cache }) => cache === "private") ? "private" : "never",
    hideForbidden: listings.some(({ hideForbidden }) => hideForbidden === true),
  };
}
