import { isRecord } from "../../util/check-options.js";
import { andThen } from "../../util/maybe-promise.js";
import type { ModelType, OrmPlugin, Selection, Wanted } from "./orm-plugin.js";

/**
 * Adds what is wanted of a type to its own selection. A `select` that names a relation's columns by hand bypasses that
 * one, so it is widened too, at any depth.
 */
export function widenSelections(
  plugin: OrmPlugin,
  models: readonly ModelType[],
  wantedByType: ReadonlyMap<ModelType, Wanted>,
  builderOptions: object,
): void {
  function widen(selection: Selection, type: ModelType): Selection {
    const wanted = wantedByType.get(type);
    return wanted ? plugin.widen(selection, type, wanted, builderOptions) : selection;
  }

  function widenRelations(selection: Selection, type: ModelType): Selection {
    let result = selection;
    for (const key of plugin.relationKeys) {
      for (const [name, given] of Object.entries(selection[key] ?? {})) {
        // The rows may be served as any variant of their model.
        const targets = given ? models.filter((target) => plugin.leadsTo(type, name, target)) : [];
        if (targets[0] === undefined) continue;
        const nested = isRecord(given) ? given : {};
        const wider = targets.reduce(widen, widenRelations(nested, targets[0]));
        if (wider !== nested) result = { ...result, [key]: { ...(result[key] as Selection), [name]: wider } };
      }
    }
    return result;
  }

  for (const type of models) {
    const change = (selection: Selection): Selection => widenRelations(selection, type);
    plugin.changeType(type, (selection) => widen(change(selection), type));
    for (const field of Object.values(type.getFields())) {
      // The plugin's own fields, such as `t.relation`, go through their type's selection.
      const isByHand = (field.extensions.pothosOptions as { select?: unknown } | undefined)?.select !== undefined;
      const select = field.extensions[plugin.selectKey];
      if (!isByHand || !select) continue;
      const wider =
        typeof select === "function"
          ? (...args: unknown[]) =>
              andThen((select as (...args: unknown[]) => unknown)(...args), (given) =>
                isRecord(given) ? change(given) : given,
              )
          : plugin.changeField(select as Selection, change);
      field.extensions = { ...field.extensions, [plugin.selectKey]: wider };
    }
  }
}
