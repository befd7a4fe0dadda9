import { getDirectiveValues, type GraphQLResolveInfo } from "graphql";
import type { PendingPolicy } from "../../decide/decision.js";
import { checksResults, type FieldRules } from "../../rules/model.js";
import { listDepth } from "../../util/list-depth.js";
import { andThen, ignoreRejection, isThenable } from "../../util/maybe-promise.js";
import { errorAt } from "../denial/deny.js";
import type { Call, MaybeDenied, Step } from "../guard.js";
import { settle } from "../lists.js";
import { runSteps } from "../run.js";
import { isResultFilter } from "./filter.js";

/** A step that reports single items, and so must know where its part of a stream starts. */
type ItemStep = (call: Call, firstIndex?: number) => MaybeDenied;

type Source = AsyncIterable<unknown> | unknown[];

/** Takes the resolver's result through these steps: as a whole, or under `@stream` an item at a time. */
export function resultStep(
  field: FieldRules,
  policySteps: readonly Step[],
  itemStep: ItemStep,
  lastSteps: readonly Step[],
): Step {
  const depth = listDepth(field.field.type);
  const settleResult: Step = (call) => andThen(settle(call.result, depth), (settled) => void (call.result = settled));
  const stepsOfPart = [settleResult, ...policySteps];
  const stepsOfWhole = [...stepsOfPart, itemStep, ...lastSteps];

  function check(call: Call): MaybeDenied {
    call.dependsOnCall = true;
    return andThen(call.result, (returned) => {
      // An `after` policy is about the whole list.
      const mayStream = depth > 0 && isStreamed(call.info) && !call.pending.some(({ form }) => form === "after");
      const result = mayStream && isIterable(returned) ? Array.from(returned) : returned;
      const isStream = mayStream && arrivesInParts(result);
      call.result = isStream ? checkStream(call, result, stepsOfPart, itemStep) : result;
      return isStream ? undefined : runSteps(stepsOfWhole, call);
    });
  }
  return (call) => (hasResultChecks(call) ? check(call) : undefined);
}

export function hasResultChecks({ guard, pending }: Call): boolean {
  return checksResults(guard.field) || pending.some(needsResult);
}

function needsResult(policy: PendingPolicy): boolean {
  return policy.form === "after" || isResultFilter(policy);
}

function isIterable(list: unknown): list is Iterable<unknown> {
  return typeof list === "object" && list !== null && Symbol.iterator in list;
}

function arrivesInParts(list: unknown): list is Source {
  if (Array.isArray(list)) return list.some(isThenable);
  return typeof list === "object" && list !== null && Symbol.asyncIterator in list;
}

function isStreamed({ schema, fieldNodes: [node], variableValues }: GraphQLResolveInfo): boolean {
  const directive = schema.getDirective("stream");
  const use = directive && node && getDirectiveValues(directive, node, variableValues);
  return use != null && use.if !== false;
}

// Not a generator, whose `return` would wait for an item that may never come before it closed the source.
function checkStream(call: Call, source: Source, steps: readonly Step[], itemStep: ItemStep): AsyncIterable<unknown> {
  const start = (item: unknown): { part: Call; denied: MaybeDenied } => {
    const part = { ...call, result: [item] };
    return { part, denied: runSteps(steps, part) };
  };
  // The items of an array start together, so that a DataLoader can batch them.
  const iterator = Array.isArray(source) ? source.map(start).values() : source[Symbol.asyncIterator]();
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
        const next = await iterator.next();
        if (next.done === true) return next;
        const { part, denied } = Array.isArray(source) ? (next.value as ReturnType<typeof start>) : start(next.value);
        const reason = await denied;
        if (reason !== undefined) {
          ignoreRejection(close());
          throw await errorAt(call, reason, call.info.path);
        }
        await itemStep(part, index);
        const kept = part.result as unknown[];
        index += kept.length;
        if (kept.length > 0) return { done: false, value: kept[0] };
      }
    },
  };
  return stream;
}
