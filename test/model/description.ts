// A schema, an operation and a caller as plain data. The model reads these; the library gets what is built from them.

/** A type as SDL spells it, such as `[Post!]!`. */
export type TypeRef = string;

export interface Rule {
  name?: string;
  anyOf?: string[];
  authenticated?: true;
  policy?: string;
  orPolicy?: string;
  override?: true;
}

/** How a mark is written. It never changes what the mark means. */
export type Spelling = "directive" | "extend type" | "extensions.directives" | "withPermission";

export const isInSdl = (spelling: Spelling) => spelling === "directive" || spelling === "extend type";

export interface Mark {
  says: Rule | "public";
  spelling: Spelling;
}

/** Anything that a rule can be placed on. */
export interface Place {
  name: string;
  marks: Mark[];
}

/** A string is the name of an enum value. No input field is called `variable`. */
export type Value = null | number | string | Value[] | { variable: string } | { [field: string]: Value };

/** An argument or an input field. */
export interface Input extends Place {
  type: TypeRef;
  default?: Value;
}

export interface Field extends Place {
  type: TypeRef;
  args: Input[];
  inExtension: boolean;
  resolver: "default" | "sync" | "async" | "promised items" | "iterator";
}

export interface Composite extends Place {
  kind: "type" | "interface";
  /** At every depth, as GraphQL demands. */
  interfaces: string[];
  fields: Field[];
}

export interface Policy {
  name: string;
  form: "caller" | "before" | "object" | "filter" | "after";
  async: boolean;
}

export interface Pattern {
  pattern: string;
  says: Rule[] | "deny" | "public";
  asFunction: boolean;
}

export interface Schema {
  composites: Composite[];
  unions: { name: string; members: string[] }[];
  inputs: { name: string; oneOf: boolean; fields: Input[] }[];
  enums: { name: string; values: (Place & { internal: string | number })[] }[];
  policies: Policy[];
  rules: Pattern[];
  fallbackRules: Pattern[];
  reportDenials: "each" | "once";
  /** The names in the `permissions` option. */
  permissions: string[];
  /** The patterns of the fields that take live rules. Without any, there is no `liveRules` option. */
  liveOn: string[];
  /** Whether the plain and `object` policies need a property that some rows lack. */
  hasNeeds?: boolean;
  whenDenied?: { typeName: string; fieldName: string; gives: "null" | "function" }[];
  /** `types` are the entries of its `rules` that name a whole type. */
  shadow?: { rules: Pattern[]; fallbackRules: Pattern[]; types: { name: string; says: Rule }[] };
}

/** What the store of live rules holds during one operation. */
export interface LiveStore {
  rules: Pattern[];
  answers: "at once" | "later" | "throws" | "rejects";
}

export const emptyStore: LiveStore = { rules: [], answers: "at once" };

export interface Condition {
  directive: "skip" | "include";
  if: boolean | { variable: string };
}

export type Selection = { conditions: Condition[] } & (
  | { kind: "field"; key: string; name: string; args: Record<string, Value>; selections: Selection[] }
  | { kind: "inline"; on?: string; selections: Selection[] }
  | { kind: "spread"; name: string }
);

export interface Operation {
  root: "Query" | "Mutation";
  selections: Selection[];
  fragments: { name: string; on: string; selections: Selection[] }[];
  variables: { name: string; type: TypeRef; default?: Value | boolean; provided?: Value | boolean }[];
}

export const signedInForms = ["array", "set", "iterator", "scope string", "has", "wildcards"] as const;
export const anonymousForms = ["null", "undefined"] as const;
export const brokenForms = ["throws", "number", "plain object"] as const;

export interface Caller {
  form: (typeof signedInForms | typeof anonymousForms | typeof brokenForms)[number];
  grants: string[];
  async: boolean;
}

export const namedType = (type: TypeRef) => type.replace(/[[\]!]/g, "");
export const isNonNull = (type: TypeRef) => type.endsWith("!");
export const isList = (type: TypeRef) => type.startsWith("[");
export const itemType = (type: TypeRef) => type.slice(1, type.lastIndexOf("]"));

export const isVariable = (value: unknown): value is { variable: string } =>
  typeof value === "object" && value !== null && "variable" in value;

export const named = <T extends { name: string }>(list: T[], name: string) => list.find((item) => item.name === name);

export const formOf = (schema: Schema, policy?: string) => named(schema.policies, policy ?? "")?.form;

export const objectsOf = (schema: Schema) => schema.composites.filter(({ kind }) => kind === "type");

/** The object types that a value of the named type can have: none for a leaf. */
export function possibleTypes(schema: Schema, name: string) {
  const members = named(schema.unions, name)?.members ?? [name];
  return objectsOf(schema).filter((type) => members.includes(type.name) || type.interfaces.includes(name));
}
