import type { PendingPolicy } from "../../decide/decision.js";
import type { DenialReason } from "../../decide/denial.js";
import { listDepth } from "../../util/list-depth.js";
import { andThen } from "../../util/maybe-promise.js";
import { askAboutCall, inTurn } from "../ask-policy.js";
import type { Call, MaybeDenied } from "../guard.js";
import { DROPPED, mapItems } from "../lists.js";

/** Drops the items of list arguments that a filter refuses. */
export function filterArguments(call: Call): MaybeDenied {
  return inTurn(call.pending, filterArgumentBy, call);
}

/** Drops the items of the result that a filter refuses. */
export function filterResult(call: Call): MaybeDenied {
  return inTurn(call.pending, filterResultBy, call);
}

export function isResultFilter({ form, rule }: PendingPolicy): boolean {
  return form === "filter" && rule.origin.place !== "argument";
}

function filterArgumentBy(policy: PendingPolicy, call: Call): MaybeDenied {
  if (policy.form !== "filter") return undefined;
  const argument = call.guard.field.inputs.find(({ rules }) => rules.includes(policy.rule))?.definition;
  if (argument === undefined) return undefined;
  return filter(policy, call, call.args[argument.name], listDepth(argument.type), (kept) => {
    call.args = { ...call.args, [argument.name]: kept };
  });
}

function filterResultBy(policy: PendingPolicy, call: Call): MaybeDenied {
  if (!isResultFilter(policy)) return undefined;
  return filter(policy, call, call.result, listDepth(call.info.returnType), (kept) => (call.result = kept));
}

/** A filter that fails on one item denies the whole list. */
function filter(
  policy: PendingPolicy,
  call: Call,
  list: unknown,
  depth: number,
  take: (kept: unknown) => void,
): MaybeDenied {
  let failure: DenialReason | undefined;
  const keep = (item: unknown): unknown =>
    andThen(askAboutCall(policy, call, { item }), (reason) => {
      if (reason?.isError) failure ??= reason;
      return reason === undefined ? item : DROPPED;
    });
  return andThen(mapItems(list, depth, keep), (kept) => {
    take(kept);
    return failure;
  });
}
