import { randomUUID } from "node:crypto";
import type { Hierarchy } from "../hierarchy.js";
import type { AuthoritiesCache } from "./cache.js";
import { catalogNames } from "./catalog-names.js";
import type { Change } from "./change.js";
import type { Database, Query } from "./database.js";
import { CHANNEL, type Notice } from "./notices.js";
import { readHierarchy } from "./snapshots.js";
import type { RoleHistoryEntry, RoleStoreOptions } from "./types.js";
import { proposalOf, type Vet } from "./vetting.js";
import { write, type Locked } from "./write.js";

export interface StoreParts {
  readonly database: Database;
  readonly cache: AuthoritiesCache;
  readonly catalog: RoleStoreOptions["catalog"];
}

// All changes queue on this one row, so a cycle cannot be built from two halves and revisions form one chain.
const LOCK = `
  insert into graphql_role_state (id, revision, roles_revision) values (1, '', '')
  on conflict (id) do update set id = 1
  returning revision`;

/** Makes a change in one transaction with its history row and its notice, and brings this instance's cache up to date. */
export async function commit({ database, cache, catalog }: StoreParts, change: Change, vet?: Vet): Promise<boolean> {
  const subject = "subject" in change ? change.subject : null;
  const grants = change.action === "create" || change.action === "grant";
  // Read first: the user's catalog may need the very connection that the transaction is about to take.
  const names = grants && catalog !== undefined ? await catalogNames(database.query, catalog) : undefined;

  const progress = { committing: false };
  let notice: Notice | undefined;
  try {
    notice = await database.transaction(async (query) => {
      const previous = (await query(LOCK))[0]?.[0] as string;
      let hierarchy: Promise<Hierarchy> | undefined;
      const locked: Locked = { query, hierarchy: () => (hierarchy ??= readHierarchy(query)), catalog: names };
      await vet?.(await proposalOf(locked, change));
      const written = await write(locked, change);
      const made = written ? { previous, revision: randomUUID(), subject } : undefined;
      if (written && made) await record(query, { ...change, ...written }, made);
      progress.committing = true;
      return made;
    });
    return notice !== undefined;
  } finally {
    if (notice !== undefined) cache.apply(notice);
    // A commit that reports an error may have gone through, and a change that found nothing to do may have been made
    // by another instance whose notice has not come. Either way this instance must not answer from before it.
    else if (progress.committing) cache.evict(subject);
  }
}

async function record(query: Query, entry: Change & Partial<RoleHistoryEntry>, notice: Notice): Promise<void> {
  const { actor, action, role, permission = null, includedRole = null, subject = null, tenant = null } = entry;
  const details = entry.details ? JSON.stringify(entry.details) : null;
  await query(
    `with history as (
       insert into graphql_role_history (at, actor, action, role, permission, included_role, subject, tenant, details)
       values (clock_timestamp(), $1, $2, $3, $4, $5, $6, $7, $8::text::jsonb)
     ), state as (
       update graphql_role_state
       set revision = $9, roles_revision = case when $6::text is null then $9 else roles_revision end
     )
     select pg_notify('${CHANNEL}', $10)::text`,
    [actor, action, role, permission, includedRole, subject, tenant, details, notice.revision, JSON.stringify(notice)],
  );
}
