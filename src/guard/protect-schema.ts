import { assertSchema, type GraphQLSchema } from "graphql";
import type { Field } from "../rules/declarations.js";
import { describeValue } from "../rules/describe-value.js";
import { isGuarded, readModel, type RuleModel } from "../rules/model.js";
import { Problems } from "../rules/problems.js";
import { hasPolicy } from "../rules/rule.js";
import { putStamp, stampOf } from "../rules/stamp.js";
import type { Guard } from "./call.js";
import { copySchema } from "./copy-schema.js";
import { guardReferences } from "./guard-reference.js";
import { guardUnseen } from "./guard-unseen.js";
import { covers, guardsOf, installGuard } from "./install-guard.js";
import type { ProtectOptions } from "./options.js";
import { checkPolicies, checkPolicyNames } from "./policies.js";
import { inheritSettings, readSettings, type Settings } from "./settings.js";

/**
 * Returns a copy of the schema that enforces its rules. Throws one `PermissionConfigError` with every mistake in them.
 *
 * @example
 * const schema = protectSchema(makeExecutableSchema({ typeDefs: [permissionTypeDefs, typeDefs], resolvers }), {
 *   policies: { isSelf: ({ parent, context }) => context.user !== undefined && parent.id === context.user.id },
 * });
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as in graphql, a context is untyped until it is named
export function protectSchema<TContext = any>(
  schema: GraphQLSchema,
  options: ProtectOptions<TContext> = {},
): GraphQLSchema {
  if (Object.prototype.toString.call(options) !== "[object Object]") {
    throw new TypeError(`protectSchema() expects an object of options second, but got ${describeValue(options)}.`);
  }
  const copy = copySchema(assertSchema(schema));
  const problems = new Problems();
  const given = readSettings(options as ProtectOptions<unknown>, problems);
  const model = readModel(copy, options, problems);
  const settingsOf = settingsByField(given);
  const guards = model.fields.filter(isGuarded).map((field) => ({ field, settings: settingsOf(field.field) }));
  checkAllPolicies(copy, model, guards, given, problems);
  problems.throwIfAny();

  const { elements } = model.declarations;
  for (const guard of guards) {
    const { field } = guard.field;
    const last = guardsOf(field).at(-1);
    const isNew = last?.settings !== guard.settings || !covers(last, guard.field);
    installGuard(copy, guard.field, elements.get(field), isNew ? guard : undefined);
    guardReferences(guard.field, guardsOf(field));
  }
  for (const [element, declarations] of elements) {
    const stamp = stampOf(element);
    if (stamp?.declarations !== declarations) putStamp(element, { ...stamp, declarations });
  }

  const earlier = stampOf(copy)?.guard as Settings | undefined;
  const settings = earlier === undefined ? given : inheritSettings(earlier, given);
  putStamp(copy, {
    guard: settings,
    guardUnseen: (seal, resolver, info) => guardUnseen(settings, seal, resolver, info),
  });
  return copy;
}

// A field that is protected again keeps the options that the later call leaves out.
function settingsByField(given: Settings): (field: Field) => Settings {
  const inherited = new Map<Settings, Settings>();
  return (field) => {
    const earlier = guardsOf(field).at(-1)?.settings;
    if (earlier === undefined) return given;
    const settings = inherited.get(earlier) ?? inheritSettings(earlier, given);
    inherited.set(earlier, settings);
    return settings;
  };
}

function checkAllPolicies(
  schema: GraphQLSchema,
  model: RuleModel,
  guards: readonly Guard[],
  given: Settings,
  problems: Problems,
): void {
  const withPolicies = model.declarations.allRules().filter(hasPolicy);
  if (withPolicies.length === 0) return;
  for (const { field, settings } of guards) checkPolicies(schema, field, settings.policies, problems);
  // A rule may reach no field yet, as on an interface that nothing implements.
  const everySettings = new Set([given, ...guards.map(({ settings }) => settings)]);
  const known = new Map([...everySettings].flatMap(({ policies }) => [...policies]));
  for (const rule of withPolicies) checkPolicyNames(rule, known, problems);
}
