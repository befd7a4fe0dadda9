import { getDirectiveValues, responsePathAsArray } from "graphql";
import type { GraphQLResolveInfo } from "graphql";
import { hasObjectPolicy } from "../rules/object-rules.js";
import { listDepth } from "../util/list-depth.js";
import { andThen, ignoreRejection, isThenable, type MaybePromise } from "../util/maybe-promise.js";
import { checkObjects } from "./check-objects.js";
import { isDenial, type PendingPolicies } from "../decide/decision.js";
import { DenialReason } from "../decide/denial.js";
import { deny } from "./denial/deny.js";
import type { Call } from "./guard.js";
import { reportDenial } from "./denial/report-denial.js";
import { askAfter } from "./run-policies.js";
import { deliver, settle } from "./settle.js";
import { withholdItems } from "./withhold-items.js";

/** Takes a resolver's result past `object` policies, filters, `after` policies and withheld types, in that order. */
export function checkResult(call: Call, pending: PendingPolicies, result: unknown): unknown {
  const depth = listDepth(call.info.returnType);
  return andThen(result, (returned) => {
    const value = depth > 0 && isOtherIterable(returned) && isStreamed(call.info) ? Array.from(returned) : returned;
    // An `after` policy is about the whole list.
    if (depth > 0 && arrivesInParts(value) && isStreamed(call.info) && !pending.some(({ form }) => form === "after")) {
      return checkStream(call, pending, value, depth);
    }
    return andThen(keep(call, pending, value, depth), (kept) =>
      isDenial(kept)
        ? denyResult(call, kept)
        : andThen(withholdItems(call, kept, depth), (visible) => deliver(visible, call.info)),
    );
  });
}

/** What the policies leave of a result, or their denial. */
function keep(call: Call, pending: PendingPolicies, result: unknown, depth: number): MaybePromise<unknown> {
  const checked = andThen(settle(result, depth), (settled) => checkObjects(call, settled, depth));
  return andThen(checked, (kept) => (isDenial(kept) ? kept : askAfter(call, pending, kept, depth)));
}

function denyResult(call: Call, reason: DenialReason): null {
  if (reason.isError || reason.rule === undefined || !hasObjectPolicy(reason.rule)) return deny(call, reason);
  // Unlike other denials, it leaves a subscription open: the next event may well be the caller's own.
  throw reportDenial(call, reason, responsePathAsArray(call.info.path), call.info.fieldNodes);
}

type Source = AsyncIterable<unknown> | unknown[];

// Such as a Set or a generator, whose items may be promises too.
function isOtherIterable(list: unknown): list is Iterable<unknown> {
  return typeof list === "object" && list !== null && !Array.isArray(list) && Symbol.iterator in list;
}

function arrivesInParts(list: unknown): list is Source {
  if (Array.isArray(list)) return list.some(isThenable);
  return typeof list === "object" && list !== null && Symbol.asyncIterator in list && !(Symbol.iterator in list);
}

function isStreamed({ schema, fieldNodes: [node], variableValues }: GraphQLResolveInfo): boolean {
  const directive = schema.getDirective("stream");
  const use = directive && node && getDirectiveValues(directive, node, variableValues);
  return use != null && use.if !== false;
}

// Not a generator, whose `return` would wait for an item that may never come before it closed the source.
function checkStream(call: Call, pending: PendingPolicies, source: Source, depth: number): AsyncIterable<unknown> {
  const keepOne = (item: unknown): MaybePromise<unknown> => keep(call, pending, [item], depth);
  // The items of an array start together, so that a DataLoader can batch them.
  const iterator = Array.isArray(source) ? source.map(keepOne).values() : source[Symbol.asyncIterator]();
  const close = async (): Promise<IteratorReturnResult<undefined>> => {
    await iterator.return?.();
    return { done: true, value: undefined };
  };
  let index = 0;
  const stream: AsyncIterableIterator<unknown> = {
    [Symbol.asyncIterator]: () => stream,
    return: close,
    async next() {
      for (;;) {
        const step = await iterator.next();
        if (step.done === true) return step;
        const kept = await (Array.isArray(source) ? step.value : keepOne(step.value));
        if (isDenial(kept)) {
          ignoreRejection(close());
          throw reportDenial(call, kept, responsePathAsArray(call.info.path), call.info.fieldNodes);
        }
        const visible = (await withholdItems(call, kept, depth, index)) as unknown[];
        index += visible.length;
        if (visible.length > 0) return { done: false, value: visible[0] };
      }
    },
  };
  return stream;
}
