import type { PrismaModel } from "./read-schema.js";

export interface RawClient {
  $queryRaw(strings: TemplateStringsArray, ...values: unknown[]): PromiseLike<{ name: string }[]>;
}

/**
 * A migration can make a column case-blind behind the back of Prisma's schema, and no `where` then compares it exactly.
 * Only the database knows, so the returned function asks it once. A failure is not kept.
 */
export function inexactColumns(client: RawClient, model: PrismaModel): () => Promise<ReadonlySet<string>> {
  let known: Promise<ReadonlySet<string>> | undefined;
  const read = async (): Promise<ReadonlySet<string>> => {
    // Without `@@schema`, the driver picks the schema. So every table of that name counts.
    const found = await client.$queryRaw`
      select a.attname::text as name
      from pg_catalog.pg_attribute a
        join pg_catalog.pg_class c on c.oid = a.attrelid
        join pg_catalog.pg_namespace n on n.oid = c.relnamespace
        join pg_catalog.pg_type t on t.oid = a.atttypid
        left join pg_catalog.pg_collation l on l.oid = a.attcollation
      where c.relname = ${model.tableName}::text and ${model.schemaName ?? ""}::text in ('', n.nspname::text)
        and (not l.collisdeterministic
          or coalesce(nullif(t.typbasetype, 0), t.oid) not in ('text'::regtype, 'varchar'::regtype))`;
    return new Set(found.map(({ name }) => name));
  };
  return () =>
    (known ??= read().catch((error: unknown) => {
      known = undefined;
      throw error;
    }));
}
