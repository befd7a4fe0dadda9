import type { OrmPlugin } from "./orm-plugin.js";

type Selection = Record<string, unknown>;

interface Extensions {
  readonly pothosPrismaModel: string;
  readonly pothosPrismaSelect?: Selection;
  readonly pothosPrismaInclude?: Selection;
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

export const prismaPlugin: OrmPlugin = {
  name: "prisma",
  modelKey: "pothosPrismaModel",
  selectKey: "pothosPrismaSelect",
  widen(type, { allColumns, properties }, options) {
    const extensions = type.extensions as unknown as Extensions;
    const { pothosPrismaSelect: select, pothosPrismaInclude: include } = extensions;
    const fields = modelNamed(extensions.pothosPrismaModel, options)?.fields;
    if (fields === undefined) return false;
    const added: Selection = {};
    for (const { name, kind } of fields) {
      const isColumn = kind === "scalar" || kind === "enum";
      // Without `select`, a type has all its columns already.
      const isWanted = isColumn ? select && (allColumns || properties.has(name)) : properties.has(name);
      if (isWanted && !select?.[name] && !include?.[name]) added[name] = true;
    }
    if (select) {
      // In place: it is the plugin's own copy, which newer versions also keep under another key.
      Object.assign(select, added);
    } else if (Object.keys(added).length > 0) {
      const wider = { ...include, ...added };
      type.extensions = {
        ...type.extensions,
        pothosPrismaInclude: wider,
        pothosPrismaTypeSelection: { include: wider },
      };
    }
    return true;
  },
};

// From where the plugin itself takes it.
function modelNamed(name: string, { prisma }: Options): Model | undefined {
  const { models = [] } = prisma?.dmmf?.datamodel ?? prisma?.client?._runtimeDataModel ?? {};
  return Object.entries<Model>(models).find(([key, model]) => (model.name ?? key) === name)?.[1];
}
