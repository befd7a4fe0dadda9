import { listDepth } from "../rules/list-depth.js";
import type { DeclaredRule } from "../rules/rule.js";
import type { Call, Guard, Resolver } from "./call.js";
import type { Caller } from "./caller.js";
import { deny } from "./deny.js";
import { andThen, isThenable } from "./maybe-promise.js";
import { Refusal } from "./refusal.js";
import { PolicyRun } from "./run-policies.js";
import { sentRules } from "./sent-rules.js";
import { readSentVariables } from "./sent-variables.js";
import { deliver, settle } from "./settle.js";
import { ALLOWED, judge, type Verdict } from "./verdict.js";
import { withholdItems } from "./withhold-items.js";

/** A `subscribe` function returns a stream and no result; the result of each event is screened in `resolve`. */
type Role = "resolve" | "subscribe";

/** Puts a field's rules in front of its resolver. */
export function guardResolver(guard: Guard, resolver: Resolver, role: Role): Resolver {
  const { rules, inputs } = guard.field;
  const { operations, policies } = guard.settings;
  if (inputs.length > 0 || screensItems(guard)) {
    return (parent, args, context, info) => {
      const call = { guard, operation: operations.of(context, info), parent, args, context, info };
      return decide(call, resolver, role);
    };
  }

  // The same rules meet the same caller in every row, so one verdict serves a whole operation.
  let judgedIn = 0;
  let verdict: Verdict = ALLOWED;
  return (parent, args, context, info) => {
    const operation = operations.of(context, info);
    if (operation.id !== judgedIn) {
      const caller = operation.caller();
      if (isThenable(caller)) return decide({ guard, operation, parent, args, context, info }, resolver, role);
      verdict = judge(rules, caller, policies);
      judgedIn = operation.id;
    }
    if (verdict === ALLOWED) return resolver(parent, args, context, info);
    return enforce({ guard, operation, parent, args, context, info }, verdict, resolver, role);
  };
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
  operation.variables ??= readSentVariables(info.operation, info.variableValues, operation.ownLink()?.variables);
  return [...field.rules, ...sentRules(field.inputs, args, info.fieldNodes[0], operation.variables)];
}

function enforce(call: Call, verdict: Verdict, resolver: Resolver, role: Role): unknown {
  if (verdict instanceof Refusal) return deny(call, verdict);
  if (verdict.length === 0) return resolve(call, undefined, resolver, role);
  // A verdict with policies came from a caller who is known by now.
  const run = new PolicyRun(call, call.operation.caller() as Caller, verdict);
  return andThen(run.beforeResolver(), (refusal) =>
    refusal ? deny(call, refusal) : resolve(call, run, resolver, role),
  );
}

function resolve(call: Call, run: PolicyRun | undefined, resolver: Resolver, role: Role): unknown {
  const { guard, parent, context, info } = call;
  const result = resolver(parent, run?.args ?? call.args, context, info);
  if (role === "subscribe" || !(screensItems(guard) || run?.screensResult === true)) return result;

  const depth = listDepth(info.returnType);
  const screened = andThen(settle(result, depth), (settled) => (run ? run.afterResolver(settled, depth) : settled));
  return andThen(screened, (outcome) => {
    if (outcome instanceof Refusal) return deny(call, outcome);
    return andThen(screensItems(guard) ? withholdItems(call, outcome, depth) : outcome, (value) =>
      deliver(value, info),
    );
  });
}
