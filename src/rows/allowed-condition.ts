import { rowsOfType } from "./rows-of.js";
import type { ColumnTest } from "./read-condition.js";
import type { InfoOrSchema } from "./condition-types.js";

/** A condition as plain data. No list in it is empty. */
export type ConditionNode =
  | { readonly and: readonly ConditionNode[] }
  | { readonly or: readonly ConditionNode[] }
  | { readonly key: string; readonly in: readonly (string | number | bigint | boolean)[] }
  | { readonly key: string; readonly isNull: true };

/** The rows that a caller may see. */
export type AllowedCondition =
  { readonly kind: "all" } | { readonly kind: "none" } | { readonly kind: "some"; readonly condition: ConditionNode };

/**
 * The rows of a type that the caller may see, as plain data for any data layer. It takes the row policies of every entry.
 *
 * Rejects with a `TypeError` if there is no such type, if the schema is not protected, or if the type has a policy that
 * is neither a row policy nor a `caller` policy. If `authorities` or a policy fails, rejects with the guard's denial.
 *
 * @example
 * const allowed = await allowedCondition("Note", context, info);
 * const notes = allowed.kind === "none" ? [] : await findNotes(allowed);
 */
export async function allowedCondition(
  typeName: string,
  context: unknown,
  info: InfoOrSchema,
): Promise<AllowedCondition> {
  const { conditions } = await rowsOfType("allowedCondition", typeName, context, info);
  if (conditions === "none") return { kind: "none" };
  if (conditions.length === 0) return { kind: "all" };
  const nodes = conditions.map(({ condition }) =>
    anyOf(condition.alternatives.map((tests) => allOf(tests.map(nodeOf)))),
  );
  return { kind: "some", condition: allOf(nodes) };
}

const allOf = (and: ConditionNode[]): ConditionNode => (and.length === 1 ? (and[0] as ConditionNode) : { and });
const anyOf = (or: ConditionNode[]): ConditionNode => (or.length === 1 ? (or[0] as ConditionNode) : { or });

function nodeOf(test: ColumnTest): ConditionNode {
  return test.isNull ? { key: test.key, isNull: true } : { key: test.key, in: [...test.values] };
}
