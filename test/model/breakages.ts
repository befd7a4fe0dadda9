// Ways to break the guard, each of which the comparison with the model must catch.
// `from` must occur exactly once in `file`, a path under src/.
import { existsSync, readFileSync } from "node:fs";

export const breakages = [
  {
    fault: "an interface's rules do not reach its types",
    file: "rules/inheritance.ts",
    from: "[type, ...interfaces].flatMap(",
    to: "[type].flatMap(",
  },
  {
    fault: "only one interface's field is read",
    file: "rules/inheritance.ts",
    from: "for (const each of this.#interfaces) {",
    to: "for (const each of this.#interfaces.slice(0, 1)) {",
  },
  {
    fault: "rules on an interface's argument are lost",
    file: "rules/inheritance.ts",
    from: "this.#definitionsOf(field).map(({ args })",
    to: "[field].map(({ args })",
  },
  {
    fault: "type extensions are not read",
    file: "rules/read-directives.ts",
    from: "element.extensionASTNodes ?? []",
    to: "[]",
  },
  {
    fault: "extensions.directives is not read beside an AST node",
    file: "rules/read-directives.ts",
    from: "element.extensions.directives != null",
    to: "element.extensions.directives != null && !element.astNode",
  },
  {
    fault: "a field may return a withheld object",
    file: "rules/model.ts",
    from: "withholding.get(returned)",
    to: "undefined",
  },
  {
    fault: "a union or interface may return a withheld item",
    file: "rules/model.ts",
    from: "items: items.get(returned)",
    to: "items: undefined",
  },
  {
    fault: "rules in nested inputs are not reached",
    file: "rules/input-rules.ts",
    from: "reaching.add(container)",
    to: "void container",
  },
  {
    fault: "a rule that can never be enforced does not stop the start",
    file: "rules/input-rules.ts",
    from: "directive === undefined && sentToFields.has(type)",
    to: "directive === undefined",
  },
  {
    fault: "a later fallback rule is added to the first",
    file: "rules/read-patterns.ts",
    from: "!taken.has(match.element) && isOpen(match.type, match.element as Field)",
    to: "true",
  },
  {
    fault: "null does not count as sent",
    file: "enforce/inputs/sent-rules.ts",
    from: "if (value === undefined) continue;",
    to: "if (value == null) continue;",
  },
  {
    fault: "a default counts as sent",
    file: "enforce/inputs/sent-rules.ts",
    from: "writtenValue === undefined && isSameValue(",
    to: "false && isSameValue(",
  },
  {
    fault: "only the first item of an input list is checked",
    file: "enforce/inputs/sent-rules.ts",
    from: "value.forEach((item, index)",
    to: "value.slice(0, 1).forEach((item, index)",
  },
  {
    fault: "an enum's internal value is taken for its name",
    file: "enforce/inputs/sent-rules.ts",
    from: "isSameValue(each.value, value)",
    to: "each.name === value",
  },
  {
    fault: "authenticated lets an anonymous caller in",
    file: "decide/decision.ts",
    from: "rule.authenticated && caller.isAnonymous",
    to: "false",
  },
  {
    fault: "orPolicy is asked of a holder too",
    file: "decide/decision.ts",
    from: "rule.orPolicy !== undefined && !holdsPermission(rule, caller)",
    to: "rule.orPolicy !== undefined",
  },
  {
    fault: "a scope string is searched for substrings",
    file: "decide/caller.ts",
    from: 'holderOf(authorities.split(" "))',
    to: "{ isAnonymous: false, can: (name) => authorities.includes(name) }",
  },
  {
    fault: "a reused context keeps the last caller's authorities",
    file: "enforce/operation.ts",
    from: "latest.key === info.variableValues && latest.context === context",
    to: "latest.context === context",
  },
  {
    fault: "a field's decision outlives its operation",
    file: "enforce/guard-resolver.ts",
    from: "decision === ALLOWED && operations.of(context, info).id === decidedIn",
    to: "decision === ALLOWED && decidedIn > 0",
  },
  {
    fault: "a denied resolver runs all the same",
    file: "enforce/guard-resolver.ts",
    from: "if (isDenial(decision)) return",
    to: "if (isDenial(decision)) return Promise.resolve().then(() => resolver(call.parent, call.args, call.context, call.info)).catch(() => {}),",
  },
  {
    fault: "the resolver gets its arguments unfiltered",
    file: "enforce/run-policies.ts",
    from: "call.args = { ...call.args, [argument.name]: kept };",
    to: "void kept;",
  },
  {
    fault: "a policy allows with any truthy answer",
    file: "enforce/ask-policy.ts",
    from: "answer === true",
    to: "answer",
  },
  {
    fault: "a policy that throws allows",
    file: "enforce/ask-policy.ts",
    from: "catch (cause) {\n    return DenialReason.byError(cause, policy)",
    to: "catch (cause) {\n    return undefined",
  },
  {
    fault: "the policies after an asynchronous one are skipped",
    file: "enforce/run-policies.ts",
    from: "thenInTurn(denied, subject, pending, step, index + 1)",
    to: "denied",
  },
  {
    fault: '"once" silences the same field at another position',
    file: "enforce/denial/deny.ts",
    from: '${guard.field.coordinate} ${keys.join(".")}',
    to: "${guard.field.coordinate}",
  },
  {
    fault: "a denial that nulls a list leaves a rejection unhandled",
    file: "interop/graphql-16/whole-lists.ts",
    from: "versionInfo.major >= 17",
    to: "true",
  },
  {
    fault: "object policies are not asked",
    file: "rules/model.ts",
    from: "objects: objects.get(returned)",
    to: "objects: undefined",
  },
  {
    fault: "a rule with an object policy loses its other demands",
    file: "rules/object-rules.ts",
    from: "asksAnything ? [rest] : []",
    to: "[]",
  },
  {
    fault: "an object policy that throws only drops its item",
    file: "enforce/check-objects.ts",
    from: "reason.isError || ",
    to: "",
  },
  {
    fault: "an object policy is asked about a withheld item",
    file: "enforce/check-objects.ts",
    from: "isDenial(withheld) ?",
    to: "false ?",
  },
  {
    fault: "an object is judged again in a copy of the schema",
    file: "enforce/check-objects.ts",
    from: "if (reason === undefined) passed.add(object);",
    to: "",
  },
  {
    fault: "a field may be exempt from an object policy",
    file: "rules/object-rules.ts",
    from: "typeRules.isDroppedBy(each)",
    to: "false",
  },
  {
    fault: "a caller policy withholds no object",
    file: "rules/rule.ts",
    from: ' && rule.forms?.[key] !== "caller"',
    to: "",
  },
  {
    fault: "a caller policy is asked for every field",
    file: "enforce/ask-policy.ts",
    from: "(caller.answers ??= new Map<unknown, unknown>())",
    to: "new Map()",
  },
  {
    fault: "only the first caller policy is asked",
    file: "enforce/decide-in-operation.ts",
    from: "decision.length === 1 ? ALLOWED",
    to: "true ? ALLOWED",
  },
  {
    fault: "a policy is asked about an input's first occurrence only",
    file: "enforce/run-policies.ts",
    from: "values.map((value)",
    to: "values.slice(0, 1).map((value)",
  },
  {
    fault: "onDenied is not told the policy",
    file: "enforce/denial/report-denial.ts",
    from: "{ ...denial, policy }",
    to: "denial",
  },
  {
    fault: "an input pattern reaches only one type",
    file: "rules/match-pattern.ts",
    from: "types.flatMap((type) => matchMembers(type, fieldPart",
    to: "types.slice(0, 1).flatMap((type) => matchMembers(type, fieldPart",
  },
  {
    fault: "the permissions option does not reach the catalog",
    file: "rules/collect-permissions.ts",
    from: "usages.set(name, []);",
    to: "void name;",
  },
  {
    fault: "a live rule replaces the declared ones",
    file: "enforce/decide-in-operation.ts",
    from: "[...live, ...rules]",
    to: "live",
  },
  {
    fault: "a live rule on an interface does not reach its types",
    file: "rules/live-rules.ts",
    from: "each.name === typePart &&",
    to: "false &&",
  },
  {
    fault: "a store of live rules that fails counts as empty",
    file: "enforce/operation.ts",
    from: "(cause) => DenialReason.byError(cause),",
    to: "() => [],",
  },
  {
    fault: "one permission is enough for a field with several rules",
    file: "decide/decision.ts",
    from: "rules.length === 1 && rule?.deny",
    to: "rule?.deny",
  },
  {
    fault: "a permission is enough for a rule that also has a policy",
    file: "decide/decision.ts",
    from: " && rule.policy === undefined ? rule.permissions[0]",
    to: " ? rule.permissions[0]",
  },
  {
    fault: "a permission is enough for a field with a live rule",
    file: "enforce/guard-resolver.ts",
    from: "guard.liveRules === undefined ? sufficientPermission",
    to: "true ? sufficientPermission",
  },
  {
    fault: "an assigned resolver replaces the guard",
    file: "protect/install-guards.ts",
    from: 'key === "resolve" && isApolloInstrumentation(schema, assigned)',
    to: 'key === "resolve"',
  },
  {
    fault: "a policy is asked again inside a wrapper",
    file: "protect/wrap-resolvers.ts",
    from: "installed.isSuperseded && hasPassed(installed, info)",
    to: "false",
  },
];

/** What the source lacks for each breakage that no longer applies. */
export function staleBreakages() {
  const applies = ({ file, from }) => {
    const source = new URL(`../../src/${file}`, import.meta.url);
    return existsSync(source) && readFileSync(source, "utf8").split(from).length === 2;
  };
  return breakages
    .filter((breakage) => !applies(breakage))
    .map(({ fault, file, from }) => `${fault}: src/${file} must hold exactly one ${from}`);
}
