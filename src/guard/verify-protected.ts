import type { GraphQLSchema } from "graphql";
import { isGuarded, modelOf } from "../rules/model.js";
import { Problems } from "../rules/problems.js";
import { stampOf } from "../rules/stamp.js";
import { guardReferences } from "./guard-reference.js";
import { covers, guardsOf, installGuard } from "./install-guard.js";

// Apollo wraps every resolver in place once it serves a schema, which a second server must not take for tampering.
const verified = new WeakSet<GraphQLSchema>();

/** Throws unless every rule of a schema has its guard, and puts back, in place, any that a later tool displaced. */
export function verifyProtected(schema: GraphQLSchema): void {
  if (verified.has(schema)) return;
  const guarded = modelOf(schema).fields.filter(isGuarded);
  const problems = new Problems();
  for (const rules of guarded) {
    if (guardsOf(rules.field).some((guard) => covers(guard, rules))) continue;
    problems.add(
      { coordinate: rules.coordinate, node: rules.field.astNode },
      "Nothing enforces its rules. Call protectSchema() on the finished schema, and serve the schema that it returns.",
    );
  }
  problems.throwIfAny();
  for (const rules of guarded) {
    installGuard(schema, rules, stampOf(rules.field)?.declarations, undefined);
    guardReferences(rules, guardsOf(rules.field));
  }
  verified.add(schema);
}
