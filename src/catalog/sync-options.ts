import { describeValue } from "../util/describe-value.js";
import type { Catalog } from "./catalog.js";
import { checkChoice } from "../util/check-options.js";

export interface SyncOptions {
  /** Tells apart the services that share one catalog. Default: `"default"`. */
  service?: string | undefined;
  /** What becomes of a permission that no service declares any more. Default: `"retire"`. */
  stale?: "retire" | "delete" | "keep" | undefined;
}

export const DEFAULT_SERVICE = "default";

/** Throws unless `catalog` is a catalog that can be reconciled with these options. */
export function checkSyncOptions(caller: string, catalog: unknown, { service, stale }: SyncOptions): void {
  if (!isCatalog(catalog)) {
    throw new TypeError(
      `${caller}: expected a catalog, such as drizzleCatalog(db), postgresCatalog(pool) or memoryCatalog(), got ${describeValue(catalog)}. ` +
        `A catalog has the methods "list" and "transaction".`,
    );
  }
  if (service !== undefined && !isServiceName(service)) {
    throw new TypeError(
      `${caller}: expected "service" to be a name of 1 to 200 characters, not blank and with no control character, ` +
        `got ${typeof service === "string" ? JSON.stringify(service) : describeValue(service)}.`,
    );
  }
  checkChoice(caller, "stale", stale, ["retire", "delete", "keep"]);

  if (!catalog.namesOnly) return;
  if (stale !== "delete" && stale !== "keep") {
    throw new TypeError(
      `${caller}: this catalog stores only names, so it cannot mark a permission as retired. ` +
        `Set "stale" to "delete" or "keep".`,
    );
  }
  if (stale === "delete" && service !== undefined && service !== DEFAULT_SERVICE) {
    throw new TypeError(
      `${caller}: this catalog stores only names, so service ${JSON.stringify(service)} would delete the other ` +
        `services' permissions. Set "stale" to "keep", or leave out "service" if no other service shares the catalog.`,
    );
  }
}

function isCatalog(value: unknown): value is Catalog {
  const candidate = value as Partial<Catalog> | null | undefined;
  return typeof candidate?.list === "function" && typeof candidate.transaction === "function";
}

function isServiceName(value: unknown): boolean {
  return typeof value === "string" && value.trim() !== "" && /^[^\p{Cc}\p{Cs}]{1,200}$/u.test(value);
}
