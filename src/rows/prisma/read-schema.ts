// Prisma's client tells a field's name and little else. Native types, lists and enum values are only in the schema's text.

export interface PrismaField {
  readonly type: string;
  /** What follows `@db.`, if anything. */
  readonly nativeType: string | undefined;
  readonly isList: boolean;
  readonly isOptional: boolean;
  readonly columnName: string;
}

export interface PrismaModel {
  readonly tableName: string;
  readonly schemaName: string | undefined;
  readonly fields: ReadonlyMap<string, PrismaField>;
  /** Of the whole schema. */
  readonly enums: ReadonlyMap<string, readonly string[]>;
  readonly provider: string | undefined;
}

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"`;
const STRING_OR_COMMENT = new RegExp(String.raw`(${STRING})|//.*|/\*[^]*?\*/`, "g");
const BLOCK = /^\s*(model|view|enum|datasource)\s+([^\s{]+)\s*\{([^}]*)\}/gm;
const FIELD = /^\s*([^\s@]+)[ \t]+([^\s@[?]+)[ \t]*(\[\]|\?)?(.*)/gm;

/** Reads one model from the text of a valid schema. */
export function readModel(schema: string, name: string): PrismaModel | undefined {
  // Each string gives way to its number, so that nothing in it is taken for syntax.
  const strings: string[] = [];
  const text = schema.replace(STRING_OR_COMMENT, (_, string?: string) =>
    string ? `"${strings.push(string) - 1}"` : "",
  );
  const stringAfter = (pattern: RegExp, within: string): string | undefined => {
    const string = strings[Number(pattern.exec(within)?.[1])];
    return string && (JSON.parse(string) as string);
  };

  let body: string | undefined;
  let provider: string | undefined;
  const enums = new Map<string, string[]>();
  for (const [, kind, blockName = "", content = ""] of text.matchAll(BLOCK)) {
    if (kind === "enum") enums.set(blockName, content.match(/(?<=^[ \t]*)[^\s@]+/gm) ?? []);
    else if (kind === "datasource") provider = stringAfter(/\bprovider\s*=\s*"(\d+)"/, content);
    else if (blockName === name) body = content;
  }
  if (body === undefined) return undefined;

  const fields = new Map<string, PrismaField>();
  for (const [, key = "", type = "", modifier, attributes = ""] of body.matchAll(FIELD)) {
    fields.set(key, {
      type,
      nativeType: /@[^\s.(@]+\.(\w+)/.exec(attributes)?.[1],
      isList: modifier === "[]",
      isOptional: modifier === "?",
      columnName: stringAfter(/@map\([^")]*"(\d+)"/, attributes) ?? key,
    });
  }
  const tableName = stringAfter(/@@map\([^")]*"(\d+)"/, body) ?? name;
  return { tableName, schemaName: stringAfter(/@@schema\([^")]*"(\d+)"/, body), fields, enums, provider };
}
