import { getNullableType, isListType, isNonNullType, locatedError, responsePathAsArray } from "graphql";
import type { GraphQLOutputType } from "graphql";
import type { Call } from "../../enforce/guard.js";

/**
 * The last step for a checked result. A list that one failed item would null fails here, before any item starts, since
 * graphql 16 would abandon those that it had started (see whole-lists.ts).
 */
export function failListsEarly(call: Call): undefined {
  const { info } = call;
  const collapse = (value: unknown, type: GraphQLOutputType, path: readonly (string | number)[]): unknown => {
    const list = getNullableType(type);
    if (!Array.isArray(value) || !isListType(list)) return value;
    const items = value.map((item, index) =>
      Array.isArray(item) ? collapse(item, list.ofType, [...path, index]) : (item as unknown),
    );
    const failed = isNonNullType(list.ofType) ? items.findIndex((item) => item instanceof Error) : -1;
    return failed === -1 ? items : locatedError(items[failed], info.fieldNodes, [...path, failed]);
  };
  if (Array.isArray(call.result)) call.result = collapse(call.result, info.returnType, responsePathAsArray(info.path));
  if (call.result instanceof Error) throw call.result;
}
