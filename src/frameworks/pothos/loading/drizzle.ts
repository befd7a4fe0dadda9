import type { OrmPlugin } from "./orm-plugin.js";

interface Selection {
  /** Those that are true, or else all but those that are false. Undefined is all. */
  readonly columns?: Readonly<Record<string, boolean | undefined>> | undefined;
  readonly with?: Readonly<Record<string, unknown>>;
}

interface Extensions {
  readonly pothosDrizzleSelect?: Selection | boolean;
  readonly pothosDrizzleTable?: { readonly table?: object; readonly relations?: object };
}

export const drizzlePlugin: OrmPlugin = {
  name: "drizzle",
  modelKey: "pothosDrizzleModel",
  selectKey: "pothosDrizzleSelect",
  widen(type, { allColumns, properties }) {
    const { pothosDrizzleSelect: given, pothosDrizzleTable: { table, relations } = {} } = type.extensions as Extensions;
    if (table === undefined || relations === undefined) return false;
    const selection: Selection = given === true ? {} : given || { columns: {} };
    const ownOf = (holder: object): string[] => [...properties].filter((name) => Object.hasOwn(holder, name));
    const related = ownOf(relations).filter((name) => !selection.with?.[name]);
    const wider: Selection = {
      ...selection,
      columns: allColumns ? undefined : withColumns(selection.columns, ownOf(table)),
      with: { ...selection.with, ...allTrue(related) },
    };
    type.extensions = { ...type.extensions, pothosDrizzleSelect: wider };
    return true;
  },
};

function withColumns(columns: Selection["columns"], names: readonly string[]): Selection["columns"] {
  if (columns === undefined) return undefined;
  const flags = Object.values(columns);
  if (flags.includes(true) || !flags.includes(false)) return { ...columns, ...allTrue(names) };
  const leftOut = Object.entries(columns).filter(([name, flag]) => flag === false && !names.includes(name));
  return leftOut.length > 0 ? Object.fromEntries(leftOut) : undefined;
}

function allTrue(names: readonly string[]): Record<string, true> {
  return Object.fromEntries(names.map((name) => [name, true]));
}
