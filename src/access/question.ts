import { isSchema, Kind, OperationTypeNode, responsePathAsArray, TypeNameMetaFieldDef } from "graphql";
import type { GraphQLObjectType, GraphQLResolveInfo, GraphQLSchema } from "graphql";
import { conditionIn } from "../decide/condition.js";
import { isDenial, type PendingPolicy } from "../decide/decision.js";
import { DenialReason } from "../decide/denial.js";
import type { NamedPolicy, ObjectCondition, Policies } from "../decide/policy.js";
import { decideRules } from "../enforce/decide-in-operation.js";
import { reportDenial } from "../enforce/denial/report-denial.js";
import { callOf, type Call } from "../enforce/guard.js";
import { guardsOf, settingsOf } from "../enforce/installed-guards.js";
import type { Settings } from "../enforce/settings.js";
import { isEvent } from "../enforce/subscriptions.js";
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
  /** The resolver's, or one that stands for an operation of its own. */
  readonly info: GraphQLResolveInfo;
  /** Undefined outside a resolver. */
  readonly field: Field | undefined;
}

/** Rules, and what they are decided with. */
export interface RuleGroup {
  readonly settings: Settings;
  readonly policies: Policies;
  readonly rules: readonly DeclaredRule[];
}

/** With a schema, or the `info` that opened a subscription, nothing that an earlier question read is used again. */
export function questionOf(name: string, context: unknown, where: unknown): Question {
  if (isSchema(where)) {
    const info = onWholeSchema(infoOutsideResolver(where));
    return { name, context, schema: info.schema, info, field: undefined };
  }
  if (!isSchema((where as Partial<GraphQLResolveInfo> | null | undefined)?.schema)) {
    throw new TypeError(
      `${name}: expected the resolver's context and then its info, or the protected schema, got ${describeValue(where)}.`,
    );
  }
  const given = onWholeSchema(where as GraphQLResolveInfo);
  // A subscription's operations are told apart by their root paths.
  const info = opensStream(given) ? { ...given, path: { ...given.path } } : given;
  return { name, context, schema: info.schema, info, field: info.parentType.getFields()[info.fieldName] };
}

export function opensStream({ operation, path, rootValue }: GraphQLResolveInfo): boolean {
  return operation.operation === OperationTypeNode.SUBSCRIPTION && path.prev === undefined && !isEvent(rootValue);
}

/** The settings that say who asks. Schemas that were protected apart and then merged have several. */
export function settingsAt({ name, schema, field }: Question): readonly Settings[] {
  const guards = field === undefined ? [] : guardsOf(field);
  if (guards.length > 0) return guards.map(({ settings }) => settings);
  const settings = settingsOf(schema);
  if (settings !== undefined) return [settings];
  throw new TypeError(`${name}: the schema is not protected. Serve the schema that protectSchema() returns.`);
}

/** The error that a rule on the resolver's field would give. Outside a resolver it has no path, and names the rule. */
export function denialErrorFor(question: Question, settings: Settings, reason: DenialReason): Error {
  const call = callFor(question, { settings, policies: settings.policies, rules: [] }, reason.rule?.origin.coordinate);
  // The resolver may catch it, so like any error of a resolver's it does not count towards `maxDenialErrors`.
  return reportDenial(call, reason, question.field ? responsePathAsArray(call.info.path) : [], call.info.fieldNodes);
}

/**
 * The conditions that an object must all meet to pass rules whose policies are `caller` or row policies, or "none" if
 * no object can. Rejects with a denial if access cannot be decided.
 */
export async function conditionsFor(
  question: Question,
  groups: readonly RuleGroup[],
): Promise<{ readonly policy: PendingPolicy; readonly condition: ObjectCondition }[] | "none"> {
  const conditions = [];
  for (const group of groups) {
    const { guard, operation, context, info } = callFor(question, group);
    const decision = await decideRules(guard, operation, group.rules);
    if (isDenial(decision)) {
      if (decision.isError) throw denialErrorFor(question, group.settings, decision);
      return "none";
    }
    for (const policy of decision) {
      const { can, contextForPolicies } = policy.caller;
      const read = policy.condition as NonNullable<NamedPolicy["condition"]>;
      try {
        const condition = await conditionIn(operation.dataMemo(info), read, {
          context: contextForPolicies?.() ?? context,
          can,
        });
        conditions.push({ policy, condition });
      } catch (cause) {
        throw denialErrorFor(question, group.settings, DenialReason.byError(cause, policy));
      }
    }
  }
  return conditions;
}

function callFor(
  { name, context, info, field }: Question,
  { settings, policies, rules }: RuleGroup,
  coordinate = name,
): Call {
  const ofField = fieldWithRules(info.parentType, field ?? TypeNameMetaFieldDef, rules);
  return callOf(
    { field: field ? ofField : { ...ofField, coordinate }, settings, policies },
    undefined,
    {},
    context,
    info,
  );
}

// Its variables are a new object, which makes it a new operation.
function infoOutsideResolver(schema: GraphQLSchema): GraphQLResolveInfo {
  const { name, type } = TypeNameMetaFieldDef;
  const selectionSet = { kind: Kind.SELECTION_SET, selections: [] } as const;
  const info: Partial<GraphQLResolveInfo> = {
    schema,
    operation: { kind: Kind.OPERATION_DEFINITION, operation: OperationTypeNode.QUERY, selectionSet },
    parentType: schema.getQueryType() as GraphQLObjectType,
    fieldName: name,
    returnType: type,
    fieldNodes: [],
    fragments: {},
    variableValues: {},
    path: { prev: undefined, key: name, typename: undefined },
  };
  return info as GraphQLResolveInfo;
}
