import type { GraphQLResolveInfo } from "graphql";
import type { SchemaElement } from "./read-directives.js";
import type { Declarations } from "./rule.js";
import type { AnyFunction, Seal } from "./seal.js";

const KEY = "granularPermissions";

/** What `protectSchema` leaves in `extensions`, where it survives tools that rebuild a schema. */
export interface Stamp {
  /** Includes the rules from patterns and decorators, which the protected schema shows nowhere else. */
  readonly declarations?: Declarations | undefined;
  /** On the schema: guards a decorated resolver that the transformer could not see. */
  readonly guardUnseen?: (seal: Seal, resolver: AnyFunction, info: GraphQLResolveInfo) => AnyFunction;
  /** On a field: belongs to `src/guard`. */
  readonly guard?: unknown;
}

export function stampOf(element: Pick<SchemaElement, "extensions">): Stamp | undefined {
  const read = element.extensions[KEY];
  return typeof read === "function" ? (read as () => Stamp)() : undefined;
}

export function putStamp(element: SchemaElement, stamp: Stamp): void {
  // A function, because schema merging deep-copies plain data. A new object, because copies of a schema share theirs.
  element.extensions = { ...element.extensions, [KEY]: () => stamp };
}
