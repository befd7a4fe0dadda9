import { quoteName, type Query } from "../postgres/driver.js";
import type { TableSet } from "../postgres/locate-tables.js";
import { advisoryLock } from "../postgres/lock.js";
import { checkOptions } from "../roles/input.js";
import { PAGE_KEYS, pageOf, pageRequest } from "../roles/pages.js";
import { RoleError } from "../roles/role-error.js";
import type { RolePage } from "../roles/store-types.js";
import type { LiveRuleHistoryEntry, StoredLiveRule } from "./store-types.js";

export const RULE_TABLES: TableSet = {
  title: "The live rules' tables",
  entry: "graphql-granular-permissions/tables/rules",
  names: ["graphql_live_rules", "graphql_live_rule_history"],
};

/** Every instance reads all of them, several times a minute. */
const MAX_RULES = 1000;

/** The statements on the live rules and their history. */
export class LiveRuleTable {
  readonly #rules: string;
  readonly #history: string;

  constructor(schema: string) {
    this.#rules = `${quoteName(schema)}.graphql_live_rules`;
    this.#history = `${quoteName(schema)}.graphql_live_rule_history`;
  }

  get lockStatement(): string {
    return advisoryLock(this.#rules);
  }

  async snapshotJson(query: Query): Promise<string> {
    const [row] = await query(`
      select to_json(array(
        select json_build_object('pattern', pattern, 'value', rule) from ${this.#rules} order by pattern))::text`);
    return row?.[0] as string;
  }

  /** Under the lock, sets a pattern's rule or with null removes it. False means that there was nothing to do. */
  async write(query: Query, pattern: string, json: string | null, actor: string | null): Promise<boolean> {
    const recorded = await query(
      `insert into ${this.#history} (at, pattern, before, after, actor)
       select clock_timestamp(), $1, before, after, $3
       from (select (select rule from ${this.#rules} where pattern = $1), $2::text::jsonb) change(before, after)
       where before is distinct from after
       returning (before is null)::text`,
      [pattern, json, actor],
    );
    if (recorded.length === 0) return false;
    if (recorded[0]?.[0] === "true") await this.#checkRoom(query);
    await query(`delete from ${this.#rules} where pattern = $1`, [pattern]);
    if (json === null) return true;
    await query(
      `insert into ${this.#rules} (pattern, rule, actor, updated_at) values ($1, $2::text::jsonb, $3, clock_timestamp())`,
      [pattern, json, actor],
    );
    return true;
  }

  async list(query: Query): Promise<StoredLiveRule[]> {
    const rows = await query(`
      select pattern, rule::text, actor, to_json(updated_at) #>> '{}' from ${this.#rules} order by pattern collate "C"`);
    return (rows as [string, string, string | null, string][]).map(([pattern, rule, actor, updatedAt]) => ({
      pattern,
      rule: JSON.parse(rule) as StoredLiveRule["rule"],
      actor,
      updatedAt: new Date(updatedAt),
    }));
  }

  async listHistory(query: Query, options: unknown): Promise<RolePage<LiveRuleHistoryEntry>> {
    const { limit, after = [null] } = pageRequest(checkOptions("listHistory", options, PAGE_KEYS), [/^\d{1,18}$/]);
    const rows = await query(
      `select json_build_object(
         'id', id::text, 'at', at, 'actor', actor, 'action', case when after is null then 'remove' else 'set' end,
         'pattern', pattern, 'before', before, 'after', after)::text
       from ${this.#history} where $1::text is null or id < $1::text::bigint order by id desc limit ${limit + 1}`,
      after,
    );
    const entries = rows.map(([json]) => JSON.parse(json as string) as LiveRuleHistoryEntry);
    return pageOf(
      entries.map((entry) => ({ ...entry, at: new Date(entry.at) })),
      limit,
      ({ id }) => [id],
    );
  }

  async #checkRoom(query: Query): Promise<void> {
    const [row] = await query(`select count(*)::text from ${this.#rules}`);
    if (Number(row?.[0]) < MAX_RULES) return;
    throw new RoleError(
      "INVALID_INPUT",
      `There are ${MAX_RULES} live rules already. Remove one, or use wider patterns.`,
    );
  }
}
