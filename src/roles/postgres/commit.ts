import type { ChangeQueue } from "../../postgres/change-queue.js";
import type { Channel } from "../../postgres/channel.js";
import type { Connection } from "../../postgres/connection.js";
import type { Approve } from "../administration.js";
import type { Change, Effect } from "../change.js";
import type { AuthoritiesCache } from "./cache.js";
import { withOwnNames, type CatalogSource } from "./catalog-names.js";
import type { CurrentTables } from "./current-tables.js";
import { record } from "./history.js";
import type { Locked } from "./locked.js";
import { EVERYTHING, payloadOf, type Invalidation } from "./notifications.js";
import { proposalOf } from "./proposal.js";
import { hierarchyOf } from "./role-reader.js";
import type { Tables } from "./tables.js";
import { write } from "./write.js";

export interface StoreParts {
  /** Tells this store's notifications from those of others. */
  readonly id: string;
  readonly connection: Connection;
  readonly current: CurrentTables;
  readonly catalog: CatalogSource;
  readonly cache: AuthoritiesCache;
  readonly queue: ChangeQueue;
  readonly channel: Channel;
}

/** All changes, of every release, queue on this one row, so a cycle cannot be built from two halves. */
export function lockStatement({ state }: Tables): string {
  return `insert into ${state} (id, roles_revision) values (1, '') on conflict (id) do update set id = 1`;
}

/** Makes a change in one transaction with its history, and then tells this instance's cache and the other instances. */
export function commit(parts: StoreParts, change: Change, approve: Approve | undefined): Promise<Effect[]> {
  const { id, connection, current, cache, queue, channel } = parts;
  return queue.add(async (underLock) => {
    const grants = ["create", "grant", "renamePermission"].includes(change.action);
    const catalog = grants ? await withOwnNames(parts.catalog, connection.waitMs) : parts.catalog;

    let invalidation: Invalidation | undefined;
    let effects: Effect[];
    try {
      effects = await underLock(async (query) => {
        const { reader, isWritable } = await current.ask(query);
        const rolesFrom: Locked["rolesFrom"] = async (names) => hierarchyOf(await reader.roles(query, names));
        const locked: Locked = { query, tables: reader.tables, isWritable, catalog, reader, rolesFrom };
        await approve?.(await proposalOf(locked, change));
        const written = await write(locked, change);
        invalidation = invalidationOf(change, written);
        if (written.length > 0) await record(locked, change, written);
        return written;
      });
    } finally {
      // A commit that reports an error may have gone through, and a change that found nothing to do may have been made
      // by another instance whose notification has not come. Either way this instance must not answer from before it.
      if (invalidation !== undefined) cache.invalidate(invalidation);
    }
    if (effects.length > 0 && invalidation !== undefined) await channel.notify(payloadOf(id, invalidation));
    return effects;
  });
}

function invalidationOf(change: Change, effects: readonly Effect[]): Invalidation {
  if (change.action === "unassignAll") return { subject: change.subject, assigned: false };
  const assigned = (change.action === "assign" || change.action === "include") && effects.length > 0;
  if ("subjects" in change && change.subjects.length === 1) return { subject: change.subjects[0] as string, assigned };
  // An earlier release sees nothing of a tenant's own roles, so it is told of the empty subject, which nobody is.
  if ("owner" in change && change.owner !== undefined) return { subject: "", assigned, tenant: change.owner };
  if ("subjects" in change && change.tenant !== null) return { subject: null, assigned, tenant: change.tenant };
  return EVERYTHING;
}
