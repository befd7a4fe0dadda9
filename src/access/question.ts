import { isSchema, responsePathAsArray } from "graphql";
import type { GraphQLResolveInfo, GraphQLSchema } from "graphql";
import { isDenial } from "../decide/decision.js";
import type { PendingPolicy } from "../decide/decision.js";
import type { DenialReason } from "../decide/denial.js";
import type { ObjectCondition, Policies } from "../decide/policy.js";
import { conditionOf } from "../enforce/ask-policy.js";
import { decideRules } from "../enforce/decide-in-operation.js";
import { reportDenial } from "../enforce/denial/report-denial.js";
import { guardsOf } from "../enforce/installed-guards.js";
import { settingsOf, type Settings } from "../enforce/settings.js";
import type { Field } from "../rules/declarations.js";
import { fieldWithRules } from "../rules/model.js";
import type { DeclaredRule } from "../rules/rule.js";
import { describeValue } from "../util/describe-value.js";
import { onWholeSchema } from "./view/whole-schema.js";

/** Where a user's code asks about access: in a resolver, or with the protected schema alone. */
export interface Question {
  /** Of the function that was called, for messages. */
  readonly name: string;
  readonly context: unknown;
  /** The whole schema, also where a view is executed. */
  readonly schema: GraphQLSchema;
  readonly info: GraphQLResolveInfo | undefined;
}

/** Rules, and what they are decided with. */
export interface RuleGroup {
  readonly settings: Settings;
  readonly policies: Policies;
  readonly rules: readonly DeclaredRule[];
}

export function questionOf(name: string, context: unknown, where: unknown): Question {
  if (!isSchema((where as Partial<GraphQLResolveInfo> | null | undefined)?.schema)) {
    throw new TypeError(`${name}: expected the resolver's context and then its info, got ${describeValue(where)}.`);
  }
  const info = onWholeSchema(where as GraphQLResolveInfo);
  return { name, context, schema: info.schema, info };
}

/** The settings that say who asks. Schemas that were protected apart and then merged have several. */
export function settingsAt({ name, schema, info }: Question): readonly Settings[] {
  const guards = info === undefined ? [] : guardsOf(info.parentType.getFields()[info.fieldName] as Field);
  if (guards.length > 0) return guards.map(({ settings }) => settings);
  const settings = settingsOf(schema);
  if (settings !== undefined) return [settings];
  throw new TypeError(`${name}: the schema is not protected. Serve the schema that protectSchema() returns.`);
}

/**
 * The conditions that an object must all meet to pass rules whose policies are `caller` or row policies, or "none" if
 * no object can. Rejects with a denial if access cannot be decided.
 */
export async function conditionsFor(
  question: Question,
  groups: readonly RuleGroup[],
): Promise<{ readonly policy: PendingPolicy; readonly condition: ObjectCondition }[] | "none"> {
  const { context } = question;
  const info = question.info as GraphQLResolveInfo;
  const conditions = [];
  for (const { settings, policies, rules } of groups) {
    const field = fieldWithRules(info.parentType, info.parentType.getFields()[info.fieldName] as Field, rules);
    const guard = { field, settings, policies };
    const operation = settings.operations.of(context, info);
    const errorOf = (reason: DenialReason): Error =>
      reportDenial({ guard, operation, context }, reason, responsePathAsArray(info.path), info.fieldNodes);

    const decision = await decideRules(guard, operation, rules);
    if (isDenial(decision)) {
      if (decision.isError) throw errorOf(decision);
      return "none";
    }
    for (const policy of decision) {
      const condition = await conditionOf(policy, context);
      if (isDenial(condition)) throw errorOf(condition);
      conditions.push({ policy, condition });
    }
  }
  return conditions;
}
