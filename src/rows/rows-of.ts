// Which rows a caller may have. The guard's own code decides, and an adapter renders the conditions that it leaves.

import { conditionsFor, questionOf, settingsAt, type Question, type RuleGroup } from "../access/question.js";
import type { NamedPolicy } from "../decide/policy.js";
import { ruleInCode } from "../rules/parse-rule.js";
import { describeValue } from "../util/describe-value.js";
import type { Condition } from "./read-condition.js";
import { askerOf, tableOf, type CallerCondition, type TableCondition } from "./make-policy.js";
import type { Table } from "./table.js";
import { rowRulesOf, type RowRules } from "./type-rules.js";

export interface ConditionOn<TTable extends Table> {
  readonly condition: Condition;
  readonly table: TTable;
}

export interface AllowedRows<TTable extends Table = Table> {
  /** A row must meet them all. Each has an alternative, and each alternative a test. */
  readonly conditions: readonly ConditionOn<TTable>[] | "none";
  /** Of all the row policies, whichever apply to this caller. Empty for a type that has none. */
  readonly tables: readonly TTable[];
}

/** By all the rules on a type. With `entry`, its row policies must all come from there. */
export function rowsOfType<TTable extends Table>(
  name: string,
  typeName: unknown,
  context: unknown,
  info: unknown,
  entry?: TTable["entry"],
): Promise<AllowedRows<TTable>> {
  if (typeof typeName !== "string") {
    throw new TypeError(`${name}: expected the name of a GraphQL type first, got ${describeValue(typeName)}.`);
  }
  const question = questionOf(name, context, info);
  const rules = rowRulesOf(question, typeName);
  const foreign = rules.tables.find((table) => entry !== undefined && table.entry !== entry);
  if (foreign === undefined) return rowsOf(question, rules);
  throw new TypeError(
    `${name}: ${typeName} has a row policy from "graphql-granular-permissions/${foreign.entry}". ` +
      `Import rowPolicy and ${name} from the same entry, or use allowedCondition().`,
  );
}

/** As if the resolver's field had a rule with this policy, which need not be among the schema's `policies`. */
export function rowsOfPolicy<TTable extends Table>(
  condition: TableCondition<TTable>,
  context: unknown,
  info: unknown,
): Promise<AllowedRows<TTable>> {
  const question = questionOf("where", context, info);
  const { table } = condition;
  const policy = { form: "object", ask: askerOf(condition), condition } as NamedPolicy;
  const groups = settingsAt(question).map((settings): RuleGroup => {
    const known = [...settings.policies].find(([, each]) => each.condition === condition);
    const name = known?.[0] ?? `rowPolicy(${table.name})`;
    return {
      settings,
      policies: new Map([[name, policy]]),
      rules: [ruleInCode(table.name, { policy: name })],
    };
  });
  return rowsOf(question, { groups, tables: [table] });
}

async function rowsOf<TTable extends Table>(question: Question, rules: RowRules): Promise<AllowedRows<TTable>> {
  const tables = rules.tables as readonly TTable[];
  const found = await conditionsFor(question, rules.groups);
  if (found === "none") return { conditions: "none", tables };
  const conditions: ConditionOn<TTable>[] = [];
  for (const each of found) {
    const { condition } = each.condition as CallerCondition;
    const [first] = condition.alternatives;
    if (first === undefined) return { conditions: "none", tables };
    if (first.length > 0) conditions.push({ condition, table: tableOf(each.policy) as TTable });
  }
  return { conditions, tables };
}
