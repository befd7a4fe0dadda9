import { andThen, attempt, once, type MaybePromise } from "../util/maybe-promise.js";
import type { CallerInput, NamedPolicy, ObjectCondition, ObjectSite } from "./policy.js";

type ReadCondition = NonNullable<NamedPolicy["condition"]>;

/** The `ask` of a row policy, which tests every object against one condition. */
export function askByCondition(read: ReadCondition): NamedPolicy["ask"] {
  return (input, _, site) =>
    andThen(conditionIn((site as ObjectSite).dataMemo, read, input), (condition) => condition.test(input.object));
}

/** Reads a condition once for each memo. A failure is kept as well, and thrown each time. */
export function conditionIn(
  dataMemo: ObjectSite["dataMemo"],
  read: ReadCondition,
  { context, can }: CallerInput<unknown>,
): MaybePromise<ObjectCondition> {
  const outcome = once(dataMemo, read, () =>
    attempt<{ condition?: unknown; cause?: unknown }>(
      () => read({ context, can }),
      (condition) => ({ condition }),
      (cause) => ({ cause }),
    ),
  );
  return andThen(outcome, ({ condition, cause }) => {
    if (condition === undefined) throw cause;
    return condition as ObjectCondition;
  });
}
