// Ways to break the library, each of which the comparison with the model must catch. They wrap what the source exports
// and quote none of it, so an editor that renames or moves a function brings them along.
import { getNamedType } from "graphql";
import { toCaller } from "../../src/decide/caller.js";
import { ALLOWED, decide, findDenial, isDenial, sufficientPermission } from "../../src/decide/decision.js";
import { DenialReason } from "../../src/decide/denial.js";
import { requireNeeds } from "../../src/decide/needs.js";
import { askAboutCaller, askAboutObject, inTurn } from "../../src/enforce/ask-policy.js";
import { askCallerPolicies, rulesOfCall } from "../../src/enforce/decide-in-operation.js";
import { denialOf } from "../../src/enforce/denial/report-denial.js";
import { ReportedErrors } from "../../src/enforce/denial/reported-errors.js";
import { giveStandIn, hasStandIn } from "../../src/enforce/denial/stand-in.js";
import { sentRules } from "../../src/enforce/inputs/sent-rules.js";
import { Operation, Operations } from "../../src/enforce/operation.js";
import { planOf } from "../../src/enforce/plan.js";
import { runSteps } from "../../src/enforce/run.js";
import { announceStep } from "../../src/enforce/steps/announce.js";
import { filterArguments } from "../../src/enforce/steps/filter.js";
import { objectsStep } from "../../src/enforce/steps/objects.js";
import { passedObjects } from "../../src/enforce/steps/parent.js";
import { shadowItemsStep, shadowStep } from "../../src/enforce/steps/shadow.js";
import { findListsNulledByDenial } from "../../src/interop/graphql-16/whole-lists.js";
import { unlessSuperseded } from "../../src/interop/wrappers/superseded-guards.js";
import { isTracer } from "../../src/interop/wrappers/tracers.js";
import { readPolicies } from "../../src/protect/read-policies.js";
import { DeclarationTable } from "../../src/rules/declarations.js";
import { readInputGraph } from "../../src/rules/input-rules.js";
import { listedPermissionsOf } from "../../src/rules/listed-permissions.js";
import { liveMatcher } from "../../src/rules/live-rules.js";
import { matchPattern } from "../../src/rules/match-pattern.js";
import { readModel } from "../../src/rules/model.js";
import { fieldParts, hasObjectPolicy } from "../../src/rules/object-rules.js";
import { Problems } from "../../src/rules/problems.js";
import { directiveReader } from "../../src/rules/read-directives.js";
import { applyFallbackRules } from "../../src/rules/read-patterns.js";
import { dependsOnData, hasPolicy } from "../../src/rules/rule.js";
import { defaultOf } from "../../src/util/default-of.js";
import { andThen, attempt, ignoreRejection, isThenable } from "../../src/util/maybe-promise.js";
import { replace, replaceMethod } from "./replace.js";

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

const losingRules = (place, prefix) => () =>
  replaceMethod(DeclarationTable, "rulesAt", (real, element) =>
    real(element).filter(({ origin }) => origin.place !== place || !origin.coordinate.startsWith(prefix)),
  );

const changingFields = (change) => () =>
  replace(readModel, (real, ...args) => {
    const model = real(...args);
    return { ...model, fields: model.fields.map((field) => ({ ...field, ...change(field, model.fields) })) };
  });

const changingUses = (read) => () =>
  replace(directiveReader, (real, schema) => (element) => read(real(schema), element));

const changingInputTypes = (change) => () =>
  replace(readInputGraph, (real, ...args) => {
    const graph = real(...args);
    for (const type of graph.values()) Object.assign(type, change(type));
    return graph;
  });

const changingSent = (change) => () =>
  replace(sentRules, (real, inputs, args, ...rest) => real(inputs, mapValues(args, change), ...rest));

const changingRules = (decider, change) => () =>
  replace(decider, (real, rules, ...rest) => real(change(rules), ...rest));

const changingAnswers = (onAnswer, onError) => () =>
  replace(readPolicies, (real, ...args) => {
    const changed = (policy) => ({
      ...policy,
      ask: (...asked) => attempt(() => policy.ask(...asked), onAnswer, onError),
    });
    return new Map([...real(...args)].map(([name, policy]) => [name, changed(policy)]));
  });

const overlooking = (words) => () =>
  replaceMethod(Problems, "add", (real, site, message) => message.includes(words) || real(site, message));

const giving = (real, value) => () => replace(real, () => value);

export const breakages: Record<string, () => void> = {
  "an interface's rules do not reach its types": losingRules("type", "Interface"),
  "only one interface's field is read": losingRules("field", "Interface1"),
  "rules on an interface's argument are lost": losingRules("argument", "Interface"),
  "type extensions are not read": changingUses((read, element) => read({ ...element, extensionASTNodes: [] })),
  "extensions.directives is not read beside an AST node": changingUses((read, element) =>
    read(element).filter(({ source }) => source !== "extension" || !element.astNode),
  ),
  "a field may return a withheld object": changingFields(({ field, type, rules }, fields) => {
    const returned = fields.find((other) => other.type !== type && other.type === getNamedType(field.type));
    return { rules: rules.filter((rule) => !returned?.withholdingParent.includes(rule)) };
  }),
  "a union or interface may return a withheld item": changingFields(() => ({ items: undefined })),
  "object policies are not asked": changingFields(() => ({ objects: undefined })),
  "rules in nested inputs are not reached": changingInputTypes(({ members }) => ({
    members: members.map((member) => ({ ...member, inner: undefined })),
  })),
  "an enum's internal value is taken for its name": changingInputTypes(({ values }) => ({
    values: values?.map((each) => ({ ...each, value: each.name })),
  })),
  "a rule that can never be enforced does not stop the start": overlooking("would never be enforced"),
  "a field may be exempt from an object policy": overlooking("no field can be public"),
  "a later fallback rule is added to the first": () =>
    replace(applyFallbackRules, (real, schema, options, isOpen, ...rest) => {
      const wasOpen = new Set();
      const staysOpen = (type, field) => wasOpen.has(field) || (isOpen(type, field) && wasOpen.add(field));
      real(schema, options, staysOpen, ...rest);
      for (const [pattern, value] of Object.entries(options.fallbackRules ?? {}))
        real(schema, { fallbackRules: { [pattern]: value } }, staysOpen, ...rest);
    }),
  "an input pattern reaches only one type": () =>
    replace(matchPattern, (real, schema, pattern) =>
      real(schema, pattern)?.filter(({ type }, _, [first]) => !pattern.startsWith("input ") || type === first.type),
    ),
  "the permissions option does not reach the catalog": giving(listedPermissionsOf, new Map()),
  "a rule with an object policy loses its other demands": changingRules(fieldParts, (rules) =>
    rules.filter((rule) => !hasObjectPolicy(rule)),
  ),
  "a caller policy withholds no object": () => replace(dependsOnData, (_, rule) => hasPolicy(rule)),

  "null does not count as sent": changingSent((value) => value ?? undefined),
  "only the first item of an input list is checked": changingSent((value) =>
    Array.isArray(value) ? value.slice(0, 1) : value,
  ),
  "a default counts as sent": giving(defaultOf, undefined),
  "a policy is asked about an input's first occurrence only": () =>
    replace(
      sentRules,
      (real, ...args) => new Map([...real(...args)].map(([rule, values]) => [rule, values.slice(0, 1)])),
    ),
  "the resolver gets its arguments unfiltered": () => replace(filterArguments, (real, call) => real({ ...call })),

  "authenticated lets an anonymous caller in": changingRules(findDenial, (rules) =>
    rules.map((rule) => ({ ...rule, authenticated: false })),
  ),
  "one permission is enough for a field with several rules": changingRules(findDenial, (rules) => rules.slice(0, 1)),
  "orPolicy is asked of a holder too": () =>
    replace(decide, (real, rules, caller, policies) => {
      const decision = real(rules, caller, policies);
      const ofRule = (rule) =>
        real([rule], { ...caller, can: () => false }, policies).filter(({ key }) => key === "orPolicy");
      return isDenial(decision) || !rules.some((rule) => rule.orPolicy)
        ? decision
        : [
            ...decision.filter(({ key }) => key === "policy"),
            ...rules
              .filter((rule) => rule.orPolicy)
              .flatMap(ofRule)
              .map((policy) => ({ ...policy, caller })),
          ];
    }),
  "a permission is enough for a rule that also has a policy": changingRules(decide, (rules) =>
    rules.map((rule) => (rule.permissions.length > 0 ? { ...rule, policy: undefined } : rule)),
  ),
  "a held permission opens a field that has other rules too": () =>
    replace(sufficientPermission, (real, rules) => real(rules.slice(0, 1))),
  "a scope string is searched for substrings": () =>
    replace(toCaller, (real, held) =>
      typeof held === "string" ? { ...real(held), can: (name) => held.includes(name) } : real(held),
    ),
  "a reused context keeps the last caller's authorities": () => {
    let latest;
    replaceMethod(Operations, "of", (real, context, info) =>
      latest?.context === context ? latest : (latest = real(context, info)),
    );
  },
  "a field's decision outlives its operation": () =>
    replaceMethod(Operations, "of", (real, ...args) => Object.assign(real(...args), { id: 1 })),
  "a denied resolver runs all the same": () =>
    replace(planOf, (real, ...args) => {
      const plan = real(...args);
      const resolveQuietly = async ({ parent, args, context, info }) => plan.resolver(parent, args, context, info);
      return { ...plan, deny: (call, reason) => (ignoreRejection(resolveQuietly(call)), plan.deny(call, reason)) };
    }),

  "a policy allows with any truthy answer": changingAnswers(Boolean, (error) => {
    throw error;
  }),
  "a policy that throws allows": changingAnswers(
    (answer) => answer,
    () => true,
  ),
  "the policies after an asynchronous one are skipped": () =>
    replace(inTurn, (real, pending, ask, about, start) => (start > 0 ? undefined : real(pending, ask, about))),
  "a policy is asked about data that it needs and lacks": () => replace(requireNeeds, (_, policy) => policy),
  "a caller policy is asked for every field": () =>
    replace(askAboutCaller, (real, policy, context) => (policy.caller.policyAnswers?.clear(), real(policy, context))),
  "only the first caller policy is asked": () =>
    replace(askCallerPolicies, (real, decision, context) => {
      if (decision === ALLOWED || isDenial(decision)) return decision;
      const first = decision.find(({ form }) => form === "caller");
      return real(
        decision.filter((policy) => policy.form !== "caller" || policy === first),
        context,
      );
    }),
  "an object policy that throws only drops its item": () =>
    replace(askAboutObject, (real, decision, ...rest) =>
      andThen(real(decision, ...rest), (reason: any) =>
        reason?.isError && reason.rule ? DenialReason.byRule(reason.rule, false) : reason,
      ),
    ),
  "an object policy is asked about a withheld item": () =>
    replace(objectsStep, (real, field) => (call) => {
      const unaware = { ...call, guard: { ...call.guard, field: { ...field, items: undefined } } };
      return andThen(real(field)(unaware), (reason) => ((call.result = unaware.result), reason));
    }),
  "an object is judged again in a copy of the schema": giving(passedObjects, undefined),

  "a live rule replaces the declared ones": () =>
    replace(rulesOfCall, (real, ...args) =>
      andThen(real(...args), (rules: any) => {
        const live = isDenial(rules) ? [] : rules.filter(({ origin }) => origin.source === "liveRules");
        return live.length > 0 ? live : rules;
      }),
    ),
  "a permission is enough for a field with a live rule": () =>
    replace(rulesOfCall, (real, guard, ...rest) =>
      real(guard.field.rules.length > 0 ? { ...guard, liveRules: undefined } : guard, ...rest),
    ),
  "a live rule on an interface does not reach its types": () =>
    replace(
      liveMatcher,
      (real, pattern) => (type, name) => real(pattern)({ name: type.name, getInterfaces: () => [] }, name),
    ),
  "a store of live rules that fails counts as empty": () =>
    replaceMethod(Operation, "liveRules", (real, source) =>
      andThen(real(source), (rules) => (isDenial(rules) ? [] : rules)),
    ),

  '"once" silences the same field at another position': () =>
    replaceMethod(ReportedErrors, "isRepeat", (real, info) => real({ ...info, path: { key: "anywhere" } })),
  "errors go on past the limit": () => replaceMethod(ReportedErrors, "sharedErrorAt", () => undefined),
  "onDenied is not told the policy": () =>
    replace(denialOf, (real, ...args) => ({ ...real(...args), policy: undefined })),
  "a denial that nulls a list leaves a rejection unhandled": giving(findListsNulledByDenial, new Set()),
  "an assigned resolver replaces the guard": giving(isTracer, true),
  "a policy is asked again inside a wrapper": () => replace(unlessSuperseded, (_, __, guarded) => guarded),

  "a stand-in hides a failure": () => replace(hasStandIn, (real, guard, { isOfInput }) => real(guard, { isOfInput })),
  "a stand-in is not checked": () =>
    replace(giveStandIn, (real, call, reason, inputSteps) => real(call, reason, inputSteps, [])),
  "a stand-in is given inputs that the caller may not send": () =>
    replace(giveStandIn, (real, call, reason, inputs, resultSteps) =>
      real(call, reason, { ...inputs, steps: [] }, resultSteps),
    ),
  "a shadow rule denies": () => replace(shadowStep, (_, guard, steps) => (call) => runSteps(steps, { ...call, guard })),
  "a shadow rule is waited for": () =>
    replace(shadowStep, (real, guard, steps) => (call) => {
      real(guard, steps)(call);
      return isThenable(runSteps(steps, { ...call, guard })) ? Promise.resolve() : undefined;
    }),
  "a shadow rule is tried on a list's first row only": () =>
    replace(
      shadowStep,
      (real, ...args) =>
        (call) =>
          real(...args)({ ...call }),
    ),
  "an item that a shadow rule would withhold is not reported": giving(shadowItemsStep, () => undefined),
  "onAllowed is told of a result that is then denied": () =>
    replace(announceStep, (real, onAllowed) => real(onAllowed, "always")),
  "onAllowed is not told the permissions": () =>
    replace(announceStep, (real, onAllowed, when) =>
      real((allowed) => onAllowed({ ...allowed, permissions: [] }), when),
    ),
};
