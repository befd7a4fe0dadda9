import { quoteText, type Row } from "./driver.js";

/** "gqlp" in ASCII: the first half of an advisory lock's key. Every release must use the same one. */
export const LOCK_SPACE = 0x67716c70;

/** The statement that takes a table's advisory lock. It ends with the transaction, as PgBouncer requires. */
export function advisoryLock(table: string): string {
  return `select pg_advisory_xact_lock(${LOCK_SPACE}, ${quoteText(table)}::regclass::oid::int)`;
}

/**
 * Select-list items that end the transaction if its client freezes or vanishes for this long. PostgreSQL does so by
 * itself only between statements. For a freeze in the middle of one, the transaction marks itself with a shared lock
 * whose key is its limit, and whoever waits for it ends it. So no session of the application's is ever ended.
 */
export function freezeLimit(seconds: number): string {
  return `set_config('idle_in_transaction_session_timeout', '${seconds}s', true),
    pg_advisory_xact_lock_shared(${LOCK_SPACE}, ${seconds})::text`;
}

// pg_stat_activity shows the state only of this database user's own sessions, unless it may read all statistics.
const END_FROZEN_SESSIONS = `
  perform pg_stat_clear_snapshot();
  perform pg_terminate_backend(pid) from pg_locks join pg_stat_activity using (pid)
  where locktype = 'advisory' and classid = ${LOCK_SPACE} and objsubid = 2 and mode = 'ShareLock'
    and datname = current_database() and state = 'active' and wait_event in ('ClientRead', 'ClientWrite')
    and state_change < clock_timestamp() - objid::int * interval '1 second';`;

/** The first item of a select list whose answer goes to `waitIfAble`. */
export const HAS_PLPGSQL = `exists(
  select from pg_language where lanname = 'plpgsql' and has_language_privilege(oid, 'usage'))::text as plpgsql`;

/** `waitForLock` is in PL/pgSQL, which a database user may be denied. Such a user waits as long as `lock_timeout` allows. */
export function waitIfAble(answer: readonly Row[], lockStatement: string, timeoutSeconds?: number): string {
  return answer[0]?.[0] === "false" ? lockStatement : waitForLock(lockStatement, timeoutSeconds);
}

/**
 * A statement that runs `lockStatement` until it gets its lock, and between tries ends the sessions that are past their
 * `freezeLimit`. Later tries last longer than `deadlock_timeout` does by default, so deadlocks are still found.
 */
export function waitForLock(lockStatement: string, timeoutSeconds?: number): string {
  const giveUp = `
    if clock_timestamp() >= started + interval '${timeoutSeconds} seconds' then
      raise lock_not_available using message = 'The lock was not free within ${timeoutSeconds} seconds. '
        'If its holder is stuck, find it in pg_stat_activity and end it with pg_terminate_backend.';
    end if;`;
  return `do ${quoteText(`
    declare
      started timestamptz := clock_timestamp();
      usual_timeout text := current_setting('lock_timeout');
    begin
      set local lock_timeout = '100ms';
      loop
        begin
          execute ${quoteText(lockStatement)};
          exit;
        exception when lock_not_available then ${timeoutSeconds === undefined ? "" : giveUp}
        end;
        begin ${END_FROZEN_SESSIONS}
        exception when insufficient_privilege then
        end;
        set local lock_timeout = '2s';
      end loop;
      perform set_config('lock_timeout', usual_timeout, true);
    end`)}`;
}
