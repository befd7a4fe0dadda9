import { guardsOf } from "../../enforce/installed-guards.js";
import { modelOf } from "../../rules/kept-model.js";
import { isGuarded } from "../../rules/model.js";
import { perSchema } from "../../util/per-schema.js";

/** The coordinates of the fields that have a rule and no guard. */
export const unenforcedFieldsOf = perSchema((schema): ReadonlySet<string> => {
  const unenforced = modelOf(schema).fields.filter((each) => isGuarded(each) && guardsOf(each.field).length === 0);
  return new Set(unenforced.map(({ coordinate }) => coordinate));
});
