import type { Query } from "../../postgres/driver.js";
import { selectRows } from "./statements.js";

interface ForeignKey {
  /** The referring table, quoted by PostgreSQL. */
  source: string;
  /** Joins a row of it, `referrer`, to a row of the catalog's table. */
  condition: string;
  hidden: boolean;
}

interface Candidates {
  readonly table: string;
  /** A table whose references do not count. */
  readonly ignored?: string;
  /** Selects the candidates' names from `table`, with `clause` after the last "and". */
  readonly namesWhere: (clause: string) => Promise<string[]>;
}

const FOREIGN_KEYS = `
  select conrelid::regclass::text as source, row_security_active(conrelid) as hidden, (
    select string_agg(format('referrer.%I = %s.%I', theirs.attname, $1::text, ours.attname), ' and ')
    from unnest(conkey, confkey) pair(theirs, ours)
    join pg_attribute theirs on theirs.attrelid = conrelid and theirs.attnum = pair.theirs
    join pg_attribute ours on ours.attrelid = confrelid and ours.attnum = pair.ours
  ) as condition
  from pg_constraint
  where contype = 'f' and conparentid = 0 and confrelid = $1::text::regclass
    and conrelid is distinct from $2::text::regclass`;

/**
 * The candidates whose rows a foreign key points to. Deleting one would fail or, worse, cascade to the user's grants.
 * The other rows are locked, so that nothing comes to point to them before the transaction ends.
 */
export async function referencedNames(query: Query, { table, ignored, namesWhere }: Candidates): Promise<string[]> {
  const keys = await selectRows<ForeignKey>(query, FOREIGN_KEYS, [table, ignored ?? null]);
  if (keys.length === 0) return [];

  const hidden = keys.find((key) => key.hidden);
  if (hidden) {
    throw new Error(
      `row-level security hides rows of ${hidden.source} that may refer to a stale permission, so it is not safe to ` +
        `delete one. Set "stale" to "keep", or connect as a user who sees every row`,
    );
  }

  const referred = keys
    .map(({ source, condition }) => `exists (select from ${source} referrer where ${condition})`)
    .join(" or ");
  await namesWhere(`not (${referred}) for update`);
  return namesWhere(`(${referred})`);
}
