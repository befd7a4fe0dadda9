import { describeValue } from "../../util/describe-value.js";
import { JSON_COLUMN, type Column, type Table } from "../table.js";
import { inexactColumns, type RawClient } from "./inexact-columns.js";
import { readModel, type PrismaField, type PrismaModel } from "./read-schema.js";

export interface PrismaTable extends Table {
  readonly entry: "prisma";
  readonly columns: ReadonlyMap<string, Column>;
  readonly fields: PrismaModel["fields"];
  /** The names of the columns that the database does not compare as exact text. */
  readonly inexactColumns: () => Promise<ReadonlySet<string>>;
}

interface Delegate {
  readonly $name?: unknown;
  readonly $parent?: RawClient & { readonly _engineConfig?: { readonly inlineSchema?: unknown } };
  readonly fields?: object;
}

/** By a field's type and its native type. */
const COLUMN_BY_TYPE = new Map<string, Column>([
  ["String", { type: "text" }],
  ["String Text", { type: "text" }],
  ["String VarChar", { type: "text" }],
  ["String Uuid", { type: "uuid" }],
  ["Boolean", { type: "boolean" }],
  ["Boolean Boolean", { type: "boolean" }],
  ["Int", { type: "integer", bits: 32 }],
  ["Int Integer", { type: "integer", bits: 32 }],
  ["Int SmallInt", { type: "integer", bits: 16 }],
  ["BigInt", { type: "integer", bits: 64 }],
  ["BigInt BigInt", { type: "integer", bits: 64 }],
]);

const OTHER_ENTRY = `Use "graphql-granular-permissions/rows".`;

export function readTable(delegate: unknown): PrismaTable {
  const { $name: name, $parent: client, fields } = (delegate ?? {}) as Delegate;
  if (typeof name !== "string" || client === undefined || fields === undefined) {
    throw new TypeError(`rowPolicy: expected a model first, such as prisma.note, got ${describeValue(delegate)}.`);
  }
  const schema = client._engineConfig?.inlineSchema;
  const model = typeof schema === "string" ? readModel(schema, name) : undefined;
  if (model === undefined) {
    throw new TypeError(`rowPolicy: this Prisma client does not tell the column types of ${name}. ${OTHER_ENTRY}`);
  }
  if (model.provider !== "postgresql" && model.provider !== "postgres") {
    throw new TypeError(
      `rowPolicy: needs PostgreSQL, since ${String(model.provider)} may compare otherwise than the guard. ${OTHER_ENTRY}`,
    );
  }
  const columns = new Map(Object.keys(fields).map((key) => [key, readColumn(model.fields.get(key), model)]));
  return { entry: "prisma", name, columns, fields: model.fields, inexactColumns: inexactColumns(client, model) };
}

function readColumn(field: PrismaField | undefined, { enums }: PrismaModel): Column {
  if (field === undefined) return { type: "opaque", holds: "an unknown type" };
  if (field.isList) return { type: "opaque", holds: "a list" };
  if (field.type === "Json") return JSON_COLUMN;
  const values = enums.get(field.type);
  if (values !== undefined) return { type: "enum", values };
  return COLUMN_BY_TYPE.get([field.type, field.nativeType].join(" ").trim()) ?? { type: "other" };
}
