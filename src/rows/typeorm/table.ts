import type { EntityMetadata, ObjectLiteral, Repository } from "typeorm";
import { MisuseError } from "../../decide/denial.js";
import { JSON_COLUMN, type Column, type Table } from "../table.js";

type ColumnMetadata = EntityMetadata["columns"][number];

export interface TypeormTable extends Table {
  readonly entry: "typeorm";
  readonly columns: ReadonlyMap<string, Column>;
  readonly metadata: EntityMetadata;
}

const COLUMN_BY_TYPE = new Map<unknown, Column>([
  ...[String, "text", "varchar", "character varying", "citext"].map((type) => [type, { type: "text" }] as const),
  ...[Boolean, "boolean", "bool"].map((type) => [type, { type: "boolean" }] as const),
  ...["smallint", "int2"].map((type) => [type, { type: "integer", bits: 16 }] as const),
  ...[Number, "integer", "int", "int4"].map((type) => [type, { type: "integer", bits: 32 }] as const),
  ...["bigint", "int8"].map((type) => [type, { type: "integer", bits: 64 }] as const),
  ...["json", "jsonb", "simple-json"].map((type) => [type, JSON_COLUMN] as const),
  ["uuid", { type: "uuid" }],
]);

/** Reads nothing yet, since a data source has no metadata until it is initialized. */
export function readTable(repository: Repository<ObjectLiteral>): TypeormTable {
  let columns: TypeormTable["columns"] | undefined;
  return {
    entry: "typeorm",
    get metadata() {
      return repository.metadata;
    },
    get name() {
      return repository.metadata.name;
    },
    get columns() {
      return (columns ??= readColumns(repository.metadata));
    },
  };
}

/** Whether an entity has the column as a property of its own. */
export function isOwnColumn(column: ColumnMetadata): boolean {
  const isRelation = column.relationMetadata?.propertyPath === column.propertyPath;
  return !column.isVirtual && !column.isVirtualProperty && !column.embeddedMetadata && !isRelation;
}

function readColumns(metadata: EntityMetadata): Map<string, Column> {
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- TypeORM 0.3 has no other name for it
  const { type } = metadata.connection.options;
  if (type !== "postgres") {
    throw new MisuseError(
      `A row policy on TypeORM needs PostgreSQL, since ${type} may compare otherwise than the guard. ` +
        `Use "graphql-granular-permissions/rows".`,
    );
  }
  return new Map(metadata.columns.filter(isOwnColumn).map((column) => [column.propertyName, readColumn(column)]));
}

function readColumn(column: ColumnMetadata): Column {
  if (column.transformer) return { type: "opaque", holds: "what a transformer makes" };
  if (column.isArray) return { type: "other" };
  if (column.type === "enum" || column.type === "simple-enum") return { type: "enum", values: column.enum ?? [] };
  return COLUMN_BY_TYPE.get(column.type) ?? { type: "other" };
}
