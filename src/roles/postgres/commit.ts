import { randomUUID } from "node:crypto";
import type { ChangeQueue } from "../../postgres/change-queue.js";
import type { Channel } from "../../postgres/channel.js";
import type { Connection } from "../../postgres/connection.js";
import type { Approve } from "../administration.js";
import type { Change, Effect } from "../change.js";
import type { AuthoritiesCache } from "./cache.js";
import { withOwnNames, type CatalogSource } from "./catalog-names.js";
import type { Locked } from "./locked.js";
import { EVERYTHING, payloadOf, type Invalidation } from "./notifications.js";
import { proposalOf } from "./proposal.js";
import { hierarchyOf, type RoleReader } from "./role-reader.js";
import type { Tables } from "./tables.js";
import { write } from "./write.js";

export interface StoreParts {
  /** Tells this store's notifications from those of others. */
  readonly id: string;
  readonly connection: Connection;
  readonly tables: Tables;
  readonly catalog: CatalogSource;
  readonly reader: RoleReader;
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
  const { id, connection, tables, reader, cache, queue, channel } = parts;
  return queue.add(async (underLock) => {
    const grants = ["create", "grant", "renamePermission"].includes(change.action);
    const catalog = grants ? await withOwnNames(parts.catalog, connection.waitMs) : parts.catalog;

    let invalidation: Invalidation | undefined;
    let effects: Effect[];
    try {
      effects = await underLock(async (query) => {
        const rolesFrom: Locked["rolesFrom"] = async (names) => hierarchyOf(await reader.roles(query, names));
        const locked: Locked = { query, tables, catalog, reader, rolesFrom };
        await approve?.(await proposalOf(locked, change));
        const written = await write(locked, change);
        invalidation = invalidationOf(change, written);
        if (written.length > 0) await record(locked, change.actor, written);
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
  if (!("subjects" in change) || change.subjects.length !== 1) return EVERYTHING;
  return { subject: change.subjects[0] as string, assigned: change.action === "assign" && effects.length > 0 };
}

/** Writes the history. A change to anything but assignments also replaces the revision, which caches rely on. */
async function record({ query, tables }: Locked, actor: string | null, effects: readonly Effect[]): Promise<void> {
  const revision = effects.every(({ subject }) => subject !== undefined) ? null : randomUUID();
  await query(
    `with history as (
       insert into ${tables.history} (at, actor, action, role, permission, included_role, subject, tenant, details)
       select clock_timestamp(), $1, * from json_to_recordset($2::text::json) as effect(
         action text, role text, permission text, "includedRole" text, subject text, tenant text, details jsonb))
     update ${tables.state} set roles_revision = $3 where $3::text is not null`,
    [actor, JSON.stringify(effects), revision],
  );
}
