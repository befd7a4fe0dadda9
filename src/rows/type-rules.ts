import { isAbstractType, isCompositeType } from "graphql";
import type { GraphQLObjectType } from "graphql";
import type { Question, RuleGroup } from "../access/question.js";
import { guardsOf, settingsOf } from "../enforce/installed-guards.js";
import type { Settings } from "../enforce/settings.js";
import { objectFieldsOf, ownTypes } from "../rules/declarations.js";
import { TypeRules } from "../rules/inheritance.js";
import { modelOf } from "../rules/kept-model.js";
import { fieldParts, objectParts } from "../rules/object-rules.js";
import { distinctRules, includesRules, POLICY_KEYS, type DeclaredRule } from "../rules/rule.js";
import { didYouMean } from "../util/near-match.js";
import { perSchema } from "../util/per-schema.js";
import { tableOf } from "./make-policy.js";
import type { Table } from "./table.js";

const PROTECT = "Call protectSchema() on the finished schema, and serve the schema that it returns.";

/** The rules on a type, as its guards decide them. */
export interface RowRules {
  readonly groups: readonly RuleGroup[];
  /** Of all its row policies, also those that a caller bypasses, so that a mistake shows for every caller. */
  readonly tables: readonly Table[];
}

const rowRulesByType = perSchema(() => new Map<string, RowRules>());

/** Throws, whoever the caller is, if a query cannot say all the rules on the type. */
export function rowRulesOf(question: Question, typeName: string): RowRules {
  const byType = rowRulesByType(question.schema);
  const rules = byType.get(typeName) ?? readRowRules(question, typeName);
  byType.set(typeName, rules);
  return rules;
}

function readRowRules(question: Question, typeName: string): RowRules {
  const { schema } = question;
  const types = objectTypesNamed(question, typeName);
  if (settingsOf(schema) === undefined && !objectFieldsOf(schema).some((field) => guardsOf(field).length > 0)) {
    throw problem(question, `the schema is not protected. ${PROTECT}`);
  }
  const { declarations } = modelOf(schema);
  const [rules, ...others] = types.map((type) => new TypeRules(type, declarations).ofType);
  if (rules === undefined) throw problem(question, `no object type is a ${typeName}.`);
  if (!others.every((other) => includesRules(other, rules) && includesRules(rules, other))) {
    const names = types.map(({ name }) => name).join(", ");
    throw problem(question, `the types of ${typeName} have different rules. Ask for one of them: ${names}.`);
  }

  const wanted = [...fieldParts(rules), ...objectParts(rules)];
  const groups = groupBySettings(types, wanted);
  const enforced = groups.flatMap((group) => group.rules);
  if (!includesRules(enforced, wanted))
    throw problem(question, `nothing enforces the rules on ${typeName}. ${PROTECT}`);
  return { groups, tables: groups.flatMap((group) => tablesOf(question, typeName, group)) };
}

function objectTypesNamed(question: Question, typeName: string): readonly GraphQLObjectType[] {
  const { schema } = question;
  const type = schema.getType(typeName);
  if (isCompositeType(type)) return isAbstractType(type) ? schema.getPossibleTypes(type) : [type];
  const names = ownTypes(schema).flatMap((each) => (isCompositeType(each) ? each.name : []));
  throw problem(question, `the schema has no object type ${JSON.stringify(typeName)}.${didYouMean(typeName, names)}`);
}

// A schema that was protected twice, or merged from several, may decide a type's rules with more than one set of options.
function groupBySettings(types: readonly GraphQLObjectType[], wanted: readonly DeclaredRule[]): RuleGroup[] {
  const bySettings = new Map<Settings, readonly DeclaredRule[]>();
  for (const { settings, field } of types.flatMap((type) => Object.values(type.getFields()).flatMap(guardsOf))) {
    const enforced = wanted.filter((rule) => includesRules([...field.rules, ...field.parentRules], [rule]));
    bySettings.set(settings, distinctRules([...(bySettings.get(settings) ?? []), ...enforced]));
  }
  // Not the guard's policies: at a gateway, those skip what the subschemas ask, and no subschema sees this query.
  return [...bySettings].map(([settings, rules]) => ({ settings, policies: settings.policies, rules }));
}

function tablesOf(question: Question, typeName: string, { policies, rules }: RuleGroup): Table[] {
  const names = rules.flatMap((rule) => POLICY_KEYS.flatMap((key) => rule[key] ?? []));
  return names.flatMap((name) => {
    const policy = policies.get(name);
    if (policy?.form === "caller") return [];
    const table = tableOf(policy);
    if (table !== undefined) return table;
    throw problem(
      question,
      `${typeName} has the policy ${JSON.stringify(name)}, which SQL cannot say. ` +
        `Write it with rowPolicy(), or as a { caller } policy if it reads no data.`,
    );
  });
}

function problem({ name }: Question, message: string): TypeError {
  return new TypeError(`${name}: ${message}`);
}
