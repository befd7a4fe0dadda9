import { getArgumentValues, versionInfo, type FieldNode } from "graphql";
import type { Resolver } from "../../enforce/guard.js";
import type { Field } from "../../rules/declarations.js";

/** graphql-jit opens every subscription of a query with one path object, and passes the variables as arguments. */
export function withOwnArguments(field: Field, subscribe: Resolver): Resolver {
  return (root, given, context, info) => {
    // It keeps variables in the shape of graphql 16, whichever version it runs on.
    const variables = versionInfo.major >= 17 ? { coerced: given, sources: {} } : given;
    const args =
      given === info.variableValues ? getArgumentValues(field, info.fieldNodes[0] as FieldNode, variables) : given;
    return subscribe(root, args, context, { ...info, path: { ...info.path } });
  };
}
