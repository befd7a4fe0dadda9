import type { Listener } from "../../postgres/driver.js";
import { isRecord } from "../../util/check-options.js";

export const CHANNEL = "graphql_roles";

/** What a change makes out of date. With `from`, the id of its store, it is the payload that every release reads. */
export interface Invalidation {
  /** Whose assignments changed, or null if anything may have. */
  readonly subject: string | null;
  /** Whether the subject gained a role. */
  readonly assigned: boolean;
  /** If present, anything in this tenant may have changed, and nothing else. `subject` is then for earlier releases. */
  readonly tenant?: string;
}

export const EVERYTHING: Invalidation = { subject: null, assigned: false };

export function payloadOf(storeId: string, invalidation: Invalidation): string {
  return JSON.stringify({ from: storeId, ...invalidation });
}

/** Passes on what other stores have changed. A new connection, or a payload that cannot be read, means everything. */
export function listenerFor(storeId: string, invalidate: (invalidation: Invalidation) => void): Listener {
  return {
    onListen: () => invalidate(EVERYTHING),
    onNotify(payload) {
      const { from, subject, assigned, tenant } = parse(payload);
      if (from === storeId) return;
      if (typeof assigned !== "boolean") invalidate(EVERYTHING);
      else if (typeof tenant === "string") invalidate({ subject: null, assigned, tenant });
      else invalidate(typeof subject === "string" ? { subject, assigned } : EVERYTHING);
    },
  };
}

function parse(payload: string): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(payload);
    return isRecord(value) ? value : {};
  } catch {
    return {};
  }
}
