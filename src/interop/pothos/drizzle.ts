import { allTrue, type ModelType, type OrmPlugin, type Selection } from "./orm-plugin.js";

/** Those that are true, or else all but those that are false. Undefined is all. */
type Columns = Readonly<Record<string, boolean | undefined>> | undefined;

interface TableConfig {
  readonly table?: object;
  readonly relations?: Readonly<Record<string, { readonly targetTableName?: string } | undefined>>;
}

const configOf = ({ extensions }: ModelType): TableConfig => extensions.pothosDrizzleTable ?? {};

export const drizzlePlugin: OrmPlugin = {
  name: "drizzle",
  modelKey: "pothosDrizzleModel",
  selectKey: "pothosDrizzleSelect",
  relationKeys: ["with"],
  knows: (type) => configOf(type).table !== undefined && configOf(type).relations !== undefined,
  leadsTo: (type, relation, target) =>
    configOf(type).relations?.[relation]?.targetTableName === target.extensions.pothosDrizzleModel,
  widen(selection, type, { allColumns, properties }) {
    const { table = {}, relations = {} } = configOf(type);
    const given = selection as { columns?: Columns; with?: Selection };
    const ownOf = (holder: object): string[] => [...properties].filter((name) => Object.hasOwn(holder, name));
    return {
      ...selection,
      columns: allColumns ? undefined : withColumns(given.columns, ownOf(table)),
      with: { ...given.with, ...allTrue(ownOf(relations).filter((name) => !given.with?.[name])) },
    };
  },
  changeType(type, change) {
    const given = type.extensions.pothosDrizzleSelect as Selection | boolean | undefined;
    const selection = given === true ? {} : given || { columns: {} };
    const changed = change(selection);
    if (changed !== selection) type.extensions = { ...type.extensions, pothosDrizzleSelect: changed };
  },
  changeField: (select, change) => change(select),
};

function withColumns(columns: Columns, names: readonly string[]): Columns {
  if (columns === undefined) return undefined;
  const flags = Object.values(columns);
  if (flags.includes(true) || !flags.includes(false)) return { ...columns, ...allTrue(names) };
  const leftOut = Object.entries(columns).filter(([name, flag]) => flag === false && !names.includes(name));
  return leftOut.length > 0 ? Object.fromEntries(leftOut) : undefined;
}
