import { listDepth } from "../rules/list-depth.js";
import type { DeclaredRule } from "../rules/rule.js";
import type { Args, Call } from "./call.js";
import type { Caller } from "./caller.js";
import { allOf, andThen, isThenable, type MaybePromise } from "./maybe-promise.js";
import { Refusal } from "./refusal.js";
import { isPresent } from "./settle.js";
import type { PolicyCheck } from "./verdict.js";

/** Asks the policies of one call. No method throws or rejects on a policy's account: each answers with a refusal. */
export class PolicyRun {
  #args: Args;

  constructor(
    private readonly call: Call,
    private readonly caller: Caller,
    private readonly checks: readonly PolicyCheck[],
  ) {
    this.#args = call.args;
  }

  /** The arguments for the resolver, without the items that filters dropped. */
  get args(): Args {
    return this.#args;
  }

  get screensResult(): boolean {
    return this.checks.some(needsResult);
  }

  /** Asks the plain policies, then filters the arguments. Builds no closure unless a policy is async. */
  beforeResolver(start = 0): MaybePromise<Refusal | undefined> {
    for (let index = start; index < this.checks.length; index++) {
      const check = this.checks[index] as PolicyCheck;
      const outcome = check.form === "before" ? this.#ask(check, this.#input()) : undefined;
      if (outcome !== undefined) return outcome instanceof Refusal ? outcome : this.#resume(outcome, index + 1);
    }
    return this.call.guard.field.inputs.length === 0 ? undefined : this.#filterArguments();
  }

  #resume(outcome: PromiseLike<Refusal | undefined>, next: number): PromiseLike<Refusal | undefined> {
    return outcome.then((refusal) => refusal ?? this.beforeResolver(next));
  }

  #filterArguments(): MaybePromise<Refusal | undefined> {
    return inTurn(this.checks, (check) => this.#filterArgument(check));
  }

  /** Filters a settled result, then shows what is left to the `after` policies. Gives that, or a refusal. */
  afterResolver(settled: unknown, depth: number): MaybePromise<unknown> {
    let result = settled;
    const filtering = inTurn(this.checks.filter(isResultFilter), (check) =>
      this.#filter(check, result, depth, (kept) => (result = kept)),
    );
    const askAfter = (check: PolicyCheck): MaybePromise<Refusal | undefined> =>
      check.form === "after" && isPresent(result) ? this.#ask(check, { ...this.#input(), result }) : undefined;
    return andThen(
      andThen(filtering, (refusal) => refusal ?? inTurn(this.checks, askAfter)),
      (refusal) => refusal ?? result,
    );
  }

  #filterArgument(check: PolicyCheck): MaybePromise<Refusal | undefined> {
    const { inputs } = this.call.guard.field;
    const argument = check.form === "filter" && inputs.find(({ rules }) => rules.includes(check.rule))?.definition;
    if (!argument) return undefined;
    return this.#filter(check, this.#args[argument.name], listDepth(argument.type), (kept) => {
      this.#args = { ...this.#args, [argument.name]: kept };
    });
  }

  // Every item is asked before any answer is awaited, so that a DataLoader can batch them.
  #filter(
    check: PolicyCheck,
    list: unknown,
    depth: number,
    take: (kept: unknown) => void,
  ): MaybePromise<Refusal | undefined> {
    let fault: Refusal | undefined;
    const keeps = (item: unknown): MaybePromise<boolean> =>
      !isPresent(item) ||
      andThen(this.#ask(check, { ...this.#input(), item }), (refusal) => {
        if (refusal?.code === "INTERNAL_SERVER_ERROR") fault ??= refusal;
        return refusal === undefined;
      });
    return andThen(filterItems(list, depth, keeps), (kept) => {
      take(kept);
      return fault;
    });
  }

  #ask({ ask, rule }: PolicyCheck, input: object): MaybePromise<Refusal | undefined> {
    try {
      const answer = ask(input);
      if (answer === true) return undefined;
      return isThenable(answer) ? this.#await(answer, rule) : Refusal.byPolicy(rule, this.caller.isAnonymous);
    } catch (cause) {
      return Refusal.byFault(cause, rule);
    }
  }

  #await(answer: PromiseLike<unknown>, rule: DeclaredRule): Promise<Refusal | undefined> {
    return Promise.resolve(answer).then(
      (settled) => (settled === true ? undefined : Refusal.byPolicy(rule, this.caller.isAnonymous)),
      (cause: unknown) => Refusal.byFault(cause, rule),
    );
  }

  #input(): object {
    const { parent, context, info } = this.call;
    return { parent, args: this.#args, context, info, can: this.caller.can };
  }
}

function needsResult(check: PolicyCheck): boolean {
  return check.form === "after" || isResultFilter(check);
}

function isResultFilter({ form, rule }: PolicyCheck): boolean {
  return form === "filter" && rule.origin.place !== "argument";
}

/** Takes the checks one after another, up to the first refusal. */
function inTurn(
  checks: readonly PolicyCheck[],
  step: (check: PolicyCheck) => MaybePromise<Refusal | undefined>,
  index = 0,
): MaybePromise<Refusal | undefined> {
  const check = checks[index];
  if (check === undefined) return undefined;
  const outcome = step(check);
  if (isThenable(outcome)) return outcome.then((refusal) => refusal ?? inTurn(checks, step, index + 1));
  return outcome ?? inTurn(checks, step, index + 1);
}

function filterItems(
  list: unknown,
  depth: number,
  keeps: (item: unknown) => MaybePromise<boolean>,
): MaybePromise<unknown> {
  if (!Array.isArray(list)) return list;
  if (depth > 1) return allOf(list.map((inner) => filterItems(inner, depth - 1, keeps)));
  return andThen(allOf(list.map(keeps)), (answers) => (list as unknown[]).filter((_, index) => answers[index]));
}
