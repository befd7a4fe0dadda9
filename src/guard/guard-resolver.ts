import type { GraphQLResolveInfo } from "graphql";
import { listDepth } from "../rules/list-depth.js";
import type { DeclaredRule } from "../rules/rule.js";
import type { Args, Call, Guard, Resolver } from "./call.js";
import { deny, errorOf, isAudited } from "./deny.js";
import { andThen, isThenable } from "./maybe-promise.js";
import { Refusal } from "./refusal.js";
import { askAfter, askBefore, needsResult, type Outcome } from "./run-policies.js";
import { sentRules } from "./sent-rules.js";
import { readSentVariables } from "./sent-variables.js";
import { deliver, settle } from "./settle.js";
import { ALLOWED, judge, type Checks, type Verdict } from "./verdict.js";
import { withholdItems } from "./withhold-items.js";

/** A `subscribe` function returns a stream and no result; the result of each event is screened in `resolve`. */
type Role = "resolve" | "subscribe";

/** Puts a field's rules in front of its resolver. */
export function guardResolver(guard: Guard, resolver: Resolver, role: Role): Resolver {
  const { rules, inputs } = guard.field;
  const { operations, policies } = guard.settings;
  const callOf = (parent: unknown, args: Args, context: unknown, info: GraphQLResolveInfo): Call => {
    return { guard, operation: operations.of(context, info), parent, args, context, info };
  };
  if (inputs.length > 0 || screensItems(guard)) {
    return (parent, args, context, info) => decide(callOf(parent, args, context, info), resolver, role);
  }

  // The same rules meet the same caller in every row, so one verdict serves a whole operation.
  let judgedIn = 0;
  let verdict: Verdict = ALLOWED;
  // Where `reportDenials: "once"` has given this verdict's error, and nobody audits the rest.
  let silentAt: unknown;

  function verdictAt(context: unknown, info: GraphQLResolveInfo): Verdict | "pending" | "silent" {
    const operation = operations.of(context, info);
    if (operation.id === judgedIn) return silentAt === info.fieldNodes ? "silent" : verdict;
    const caller = operation.caller();
    if (isThenable(caller)) return "pending";
    verdict = judge(rules, caller, policies);
    judgedIn = operation.id;
    silentAt = null;
    return verdict;
  }

  // V8 never optimizes a function that only ever throws, so this one leaves a denial's work to others that return.
  return (parent, args, context, info) => {
    const isCleared = verdict === ALLOWED && operations.of(context, info).id === judgedIn;
    const current = isCleared ? ALLOWED : verdictAt(context, info);
    if (current === ALLOWED) return resolver(parent, args, context, info);
    if (current === "silent") return null;

    const call = callOf(parent, args, context, info);
    if (current === "pending") return decide(call, resolver, role);
    if (!isRefusal(current)) return enforce(call, current, resolver, role);
    const error = errorOf(call, current);
    if (error !== null) throw error;
    if (!isAudited(call)) silentAt = info.fieldNodes;
    return null;
  };
}

function isRefusal(verdict: Verdict): verdict is Refusal {
  return verdict instanceof Refusal;
}

function screensItems({ field }: Guard): boolean {
  return field.items !== undefined || field.references.length > 0;
}

function decide(call: Call, resolver: Resolver, role: Role): unknown {
  const rules = rulesOf(call);
  if (rules.length === 0) return enforce(call, ALLOWED, resolver, role);
  return andThen(call.operation.caller(), (caller) =>
    enforce(call, judge(rules, caller, call.guard.settings.policies), resolver, role),
  );
}

function rulesOf({ guard: { field }, operation, args, info }: Call): readonly DeclaredRule[] {
  if (field.inputs.length === 0) return field.rules;
  operation.variables ??= readSentVariables(info.operation, info.variableValues, operation.link?.variables);
  return [...field.rules, ...sentRules(field.inputs, args, info.fieldNodes[0], operation.variables)];
}

function enforce(call: Call, verdict: Verdict, resolver: Resolver, role: Role): unknown {
  if (verdict instanceof Refusal) return deny(call, verdict);
  const outcome = askBefore(call, verdict);
  return outcome === undefined
    ? resolve(call, verdict, resolver, role)
    : enforceLater(call, outcome, verdict, resolver, role);
}

// Apart from `enforce`, since a function that holds a closure allocates for it on every call.
function enforceLater(call: Call, outcome: Outcome, checks: Checks, resolver: Resolver, role: Role): unknown {
  return andThen(outcome, (refusal) => (refusal ? deny(call, refusal) : resolve(call, checks, resolver, role)));
}

function resolve(call: Call, checks: Checks, resolver: Resolver, role: Role): unknown {
  const result = resolver(call.parent, call.args, call.context, call.info);
  return role === "resolve" && (screensItems(call.guard) || needsResult(checks))
    ? screen(call, checks, result)
    : result;
}

function screen(call: Call, checks: Checks, result: unknown): unknown {
  const { guard, info } = call;
  const depth = listDepth(info.returnType);
  const screened = andThen(settle(result, depth), (settled) => askAfter(call, checks, settled, depth));
  return andThen(screened, (outcome) => {
    if (outcome instanceof Refusal) return deny(call, outcome);
    const visible = screensItems(guard) ? withholdItems(call, outcome, depth) : outcome;
    return andThen(visible, (value) => deliver(value, info));
  });
}
