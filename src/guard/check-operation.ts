import { getArgumentValues, locatedError, responsePathAsArray } from "graphql";
import type { FieldNode, GraphQLError } from "graphql";
import type { DeclaredRule } from "../rules/rule.js";
import type { Guard } from "./call.js";
import { readCaller } from "./caller.js";
import { guardsOf } from "./install-guard.js";
import { Operation } from "./operation.js";
import { reportDenial } from "./report-denial.js";
import type { RequestLink } from "./request-link.js";
import { selectedFields, type Selection } from "./selected-fields.js";
import { sentRules } from "./sent-rules.js";
import { readSentVariables, type SentVariables } from "./sent-variables.js";
import { findRefusal } from "./verdict.js";

/** The denial of the first selected field that the caller's authorities cannot pass, whatever any policy says. */
export async function checkOperation(selection: Selection, link: RequestLink): Promise<GraphQLError | undefined> {
  const { context, callers } = link;
  const variables = readSentVariables(selection.operation, selection.variableValues, link.variables);
  for (const { field, node, path } of selectedFields(selection)) {
    for (const guard of guardsOf(field)) {
      const rules = [...guard.field.rules, ...inputRules(guard, node, selection, variables)];
      if (rules.length === 0) continue;

      // Left on the link for the field guards, so that the operation still reads its authorities once.
      const { readAuthorities } = guard.settings;
      const caller = await (callers.get(readAuthorities) ?? readCaller(readAuthorities, context));
      callers.set(readAuthorities, caller);
      link.markPersonal();

      const refusal = findRefusal(rules, caller);
      if (refusal === undefined) continue;
      const operation = new Operation(link, context, selection.operation, readAuthorities);
      const keys = responsePathAsArray(path);
      return locatedError(reportDenial({ guard, operation, context }, refusal, keys, [node]), node, keys);
    }
  }
  return undefined;
}

function inputRules(
  { field: { field, inputs } }: Guard,
  node: FieldNode,
  { variableValues }: Selection,
  variables: SentVariables,
): Iterable<DeclaredRule> {
  if (inputs.length === 0) return [];
  let args;
  try {
    args = getArgumentValues(field, node, variableValues);
  } catch {
    // The executor reports arguments that cannot be coerced, and does not run the field.
    return [];
  }
  return sentRules(inputs, args, node, variables);
}
