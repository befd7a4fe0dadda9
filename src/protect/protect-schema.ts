import { assertSchema, type GraphQLSchema } from "graphql";
import { guardMetadata, guardsOf, settingsOf } from "../enforce/installed-guards.js";
import type { Settings } from "../enforce/settings.js";
import type { Field, FormOf } from "../rules/declarations.js";
import { keepModel } from "../rules/kept-model.js";
import { listPermissions } from "../rules/listed-permissions.js";
import type { LiveRuleSource } from "../rules/live-rules.js";
import { elementsWithMetadata, type Extensible } from "../rules/metadata.js";
import { isGuarded, readModel, type RuleModel } from "../rules/model.js";
import { Problems } from "../rules/problems.js";
import { isRecord } from "../util/check-options.js";
import { describeValue } from "../util/describe-value.js";
import { checkPolicyNames } from "../rules/check-policies.js";
import { copySchema } from "./copy-schema.js";
import { ensureSubschemasGuarded } from "./ensure-guarded.js";
import { loadWhatPoliciesRead } from "../interop/pothos/load-columns.js";
import { guardOnCall } from "../interop/wrappers/guard-on-call.js";
import { isHeld } from "../interop/wrappers/resolver-accessors.js";
import { installGuards } from "./install-guards.js";
import type { ProtectOptions } from "./options.js";
import { chooseGuards, type GuardsByField } from "./choose-guards.js";
import { readLiveRules } from "./read-live-rules.js";
import { inheritSettings, readSettings } from "./read-settings.js";
import { readShadow } from "./read-shadow.js";
import { readStandIns } from "./read-stand-ins.js";

/**
 * Returns a copy of the schema that enforces its rules. Throws one `PermissionConfigError` with every mistake in them.
 *
 * @example
 * const schema = protectSchema(makeExecutableSchema({ typeDefs: [permissionTypeDefs, typeDefs], resolvers }), {
 *   authorities: (context) => context.user?.permissions,
 * });
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as in graphql, a context is untyped until it is named
export function protectSchema<TContext = any>(
  schema: GraphQLSchema,
  options: ProtectOptions<TContext> = {},
): GraphQLSchema {
  const protectedSchema = guardedCopy(schema, options);
  loadWhatPoliciesRead(protectedSchema);
  return protectedSchema;
}

/** `protectSchema`, for a caller that sees to what Pothos's ORM plugins load. */
export function guardedCopy<TContext>(schema: GraphQLSchema, options: ProtectOptions<TContext> = {}): GraphQLSchema {
  const asGiven: unknown = options;
  if (!isRecord(asGiven)) {
    throw new TypeError(`protectSchema() expects an object of options second, but got ${describeValue(options)}.`);
  }
  const copy = copySchema(assertSchema(schema));
  ensureSubschemasGuarded(copy);
  const problems = new Problems();
  const given = readSettings(options as ProtectOptions<unknown>, problems);
  const inherit = inheriting(given);
  const withMetadata = elementsWithMetadata(copy);
  const settings = inherit(soleEarlierSettings(copy, withMetadata));
  const formOf: FormOf = (name, known) => given.policies.get(name)?.form ?? known ?? settings.policies.get(name)?.form;
  const inForce = { rules: options.rules, fallbackRules: options.fallbackRules, formOf, withMetadata };
  const model = readModel(copy, inForce, problems);
  listPermissions(copy, options.permissions, problems);
  const stores = readLiveRules(copy, options.liveRules, problems);
  const storeOf = (field: Field): LiveRuleSource | undefined => stores.get(field) ?? guardsOf(field).at(-1)?.liveRules;
  const standIns = readStandIns(copy, options.whenDenied, model, (field) => storeOf(field) !== undefined, problems);
  const shadows = readShadow(copy, options.shadow, inForce, settings.policies, problems);

  const chosen = chooseGuards(copy, model, problems, (rules) => {
    const { field } = rules;
    // What is protected again keeps what the later call does not replace.
    const earlier = guardsOf(field).at(-1);
    const liveRules = storeOf(field);
    const shadow = shadows.get(field) ?? earlier?.shadow;
    if (!isGuarded(rules) && liveRules === undefined && shadow === undefined) return undefined;
    const standIn = standIns.has(field) ? standIns.get(field) : earlier?.standIn;
    return { settings: earlier === undefined ? settings : inherit(earlier.settings), liveRules, standIn, shadow };
  });
  checkUnusedPolicies(model, chosen, settings, problems);
  problems.throwIfAny();
  problems.logWarnings();

  installGuards(copy, model, settings, chosen);
  model.declarations.elements.forEach((declarations, element) => {
    // A field with guards has been given its declarations together with them.
    if (!isHeld(element)) guardMetadata.set(element, { declarations });
  });
  guardMetadata.set(copy, { settings, guardOnCall: guardOnCall.bind(undefined, settings) });
  keepModel(copy, model);
  return copy;
}

// Schemas that were protected apart and then merged have several, and none speaks for the fields that had no guard.
function soleEarlierSettings(schema: GraphQLSchema, elements: readonly Extensible[]): Settings | undefined {
  const earlier = new Set([settingsOf(schema)]);
  for (const element of elements) earlier.add(guardsOf(element).at(-1)?.settings);
  earlier.delete(undefined);
  return earlier.size === 1 ? [...earlier][0] : undefined;
}

// What is protected again keeps the options that the later call leaves out.
function inheriting(given: Settings): (earlier: Settings | undefined) => Settings {
  const inherited = new Map<Settings, Settings>();
  return (earlier) => {
    if (earlier === undefined) return given;
    const settings = inherited.get(earlier) ?? inheritSettings(earlier, given);
    inherited.set(earlier, settings);
    return settings;
  };
}

// A rule may reach no field yet, as on an interface that nothing implements.
function checkUnusedPolicies(
  { withPolicies }: RuleModel,
  chosen: GuardsByField,
  ofSchema: Settings,
  problems: Problems,
): void {
  if (withPolicies.length === 0) return;
  const guards = [...chosen.values()].flatMap((each) => each.guards);
  const everySettings = new Set([ofSchema, ...guards.map(({ settings }) => settings)]);
  const known = new Map([...everySettings].flatMap(({ policies }) => [...policies]));
  for (const rule of withPolicies) checkPolicyNames(rule, known, problems);
}
