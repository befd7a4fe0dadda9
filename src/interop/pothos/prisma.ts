import { allTrue, type ModelType, type OrmPlugin, type Selection } from "./orm-plugin.js";

interface Query {
  /** Without it, a query has all the columns. */
  readonly select?: Selection | undefined;
  readonly include?: Selection | undefined;
}

/** The plugin has one for each model. */
interface FieldMap {
  readonly relations: ReadonlyMap<string, FieldMap>;
}

interface Model {
  readonly name?: string;
  readonly fields: readonly { readonly name: string; readonly kind: string }[];
}

interface Datamodel {
  readonly models?: readonly Model[] | Readonly<Record<string, Model>>;
}

interface Options {
  readonly prisma?: {
    readonly dmmf?: { readonly datamodel?: Datamodel };
    readonly client?: { readonly _runtimeDataModel?: Datamodel };
  };
}

const fieldMapOf = ({ extensions }: ModelType): FieldMap | undefined =>
  extensions.pothosPrismaFieldMap as FieldMap | undefined;

export const prismaPlugin: OrmPlugin = {
  name: "prisma",
  modelKey: "pothosPrismaModel",
  selectKey: "pothosPrismaSelect",
  relationKeys: ["select", "include"],
  knows: (type) => fieldMapOf(type)?.relations !== undefined,
  leadsTo: (type, relation, target) => fieldMapOf(type)?.relations.get(relation) === fieldMapOf(target),
  widen(selection, type, { allColumns, properties }, options) {
    const { select, include, ...args } = selection as Query;
    const isRelation = (name: string): boolean => fieldMapOf(type)?.relations.has(name) === true;
    const missing = [...properties].filter((name) => !select?.[name] && !include?.[name]);
    const related = allTrue(missing.filter(isRelation));
    if (!select) return missing.some(isRelation) ? { ...args, include: { ...include, ...related } } : selection;

    const fields = modelNamed(type.extensions.pothosPrismaModel as string, options)?.fields;
    if (fields === undefined && (allColumns || !missing.every(isRelation))) {
      // Only the builder knows the names of the columns.
      const kept = Object.entries(select).filter(([name]) => isRelation(name) || name === "_count");
      return { ...args, include: { ...include, ...Object.fromEntries(kept), ...related } };
    }
    const columns = (fields ?? []).flatMap(({ name, kind }) =>
      (kind === "scalar" || kind === "enum") && (allColumns || properties.has(name)) ? name : [],
    );
    return { ...selection, select: { ...select, ...allTrue(columns), ...related } };
  },
  changeType(type, change) {
    const given = { select: type.extensions.pothosPrismaSelect, include: type.extensions.pothosPrismaInclude };
    const changed = change(given);
    if (changed === given) return;
    type.extensions = {
      ...type.extensions,
      pothosPrismaSelect: changed.select,
      pothosPrismaInclude: changed.include,
      // Newer versions read this one.
      pothosPrismaTypeSelection: changed,
    };
  },
  changeField: (select, change) => change({ select }).select,
};

// From where the plugin itself takes it.
function modelNamed(name: string, { prisma }: Options): Model | undefined {
  const { models = [] } = prisma?.dmmf?.datamodel ?? prisma?.client?._runtimeDataModel ?? {};
  return Object.entries<Model>(models).find(([key, model]) => (model.name ?? key) === name)?.[1];
}
