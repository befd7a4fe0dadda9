import { getArgumentValues, OperationTypeNode, responsePathAsArray } from "graphql";
import type { FieldNode, GraphQLError } from "graphql";
import type { Field } from "../rules/declarations.js";
import type { DeclaredRule } from "../rules/rule.js";
import type { Guard } from "./call.js";
import { readCaller } from "./caller.js";
import { guardsOf } from "./installation.js";
import { Operation } from "./operation.js";
import type { Refusal } from "./refusal.js";
import { reportDenial } from "./report-denial.js";
import type { RequestLink } from "./request-link.js";
import { selectedFields, type KeyPath, type Selection } from "./selected-fields.js";
import { sentRules } from "./sent-rules.js";
import { readSentVariables, type SentVariables } from "./sent-variables.js";
import { findRefusal } from "./verdict.js";

interface Obstacle {
  readonly guard: Guard;
  readonly refusal: Refusal;
  readonly path: KeyPath;
}

/**
 * The denial of the first selected field that the caller's authorities cannot pass, whatever any policy says.
 *
 * A field of an interface may pass on some types and not on others. A query then runs, or `node { id }` would need the
 * permissions of every type there is. A mutation does not, since its write could succeed only to report a denial.
 */
export async function checkOperation(selection: Selection, link: RequestLink): Promise<GraphQLError | undefined> {
  const variables = readSentVariables(selection.operation, selection.variableValues, link.variables);
  const isWrite = selection.operation.operation === OperationTypeNode.MUTATION;

  const obstacleAt = async (field: Field, node: FieldNode, path: KeyPath): Promise<Obstacle | undefined> => {
    for (const guard of guardsOf(field)) {
      const rules = [...guard.field.rules, ...inputRules(guard, node, selection, variables)];
      if (rules.length === 0) continue;
      // Left on the link for the field guards, so that the operation still reads its authorities once.
      const { readAuthorities } = guard.settings;
      const caller = await (link.callers.get(readAuthorities) ?? readCaller(readAuthorities, link.context));
      link.callers.set(readAuthorities, caller);
      link.markPersonal();
      const refusal = findRefusal(rules, caller);
      if (refusal !== undefined) return { guard, refusal, path };
    }
    return undefined;
  };

  const obstacles = new Map<FieldNode, Obstacle>();
  const passable = new Set<FieldNode>();
  for (const { field, node, path } of selectedFields(selection)) {
    const obstacle = await obstacleAt(field, node, path);
    if (obstacle === undefined) passable.add(node);
    else if (!obstacles.has(node)) obstacles.set(node, obstacle);
  }

  for (const [node, { guard, refusal, path }] of obstacles) {
    if (!isWrite && passable.has(node)) continue;
    const { context } = link;
    const operation = new Operation(link, context, selection.operation, guard.settings.readAuthorities);
    return reportDenial({ guard, operation, context }, refusal, responsePathAsArray(path), [node]);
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
