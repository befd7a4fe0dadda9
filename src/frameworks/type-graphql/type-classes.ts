import { recordOf } from "../../decorators/class-registry.js";
import type { AnyClass } from "../../decorators/decorator-uses.js";
import type { Extensible } from "../../rules/metadata.js";

const CLASS_KEY = "granularPermissionsClassNumber";

/** Has a type say which class it is. Each class has its own key, so that a merge of two types with one name keeps both. */
export function labelType(type: Extensible, target: AnyClass): void {
  type.extensions = { ...type.extensions, [`${CLASS_KEY}${recordOf(target).id}`]: () => target };
}

export function classesOf({ extensions }: Extensible): AnyClass[] {
  return Object.entries(extensions).flatMap(([key, read]) =>
    key.startsWith(CLASS_KEY) ? [(read as () => AnyClass)()] : [],
  );
}
