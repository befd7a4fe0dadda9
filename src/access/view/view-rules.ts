import { toCaller, type Caller } from "../../decide/caller.js";
import { findDenial } from "../../decide/decision.js";
import type { Settings } from "../../enforce/settings.js";
import { POLICY_KEYS, requirementKey, type DeclaredRule } from "../../rules/rule.js";
import { allOf, andThen, type MaybePromise } from "../../util/maybe-promise.js";
import type { Element } from "./elements.js";
import { FAILS, KnownOutcomes, PASSES, UNDECIDED, type Outcome } from "./known-outcomes.js";
import type { ViewRule } from "./view-rule.js";

const ANONYMOUS = toCaller(null);

/** Some distinct rules, and the elements that they hide. */
export class ViewRules {
  readonly list: ViewRule[] = [];
  readonly #indexes = new Map<Settings | undefined, Map<string, number>>();
  /** For each element and each way to it: the indexes of the rules on that way. */
  readonly #ways = new Map<Element, Map<string, number[]>>();
  #known: KnownOutcomes | undefined;

  /** Puts rules on a way to an element. The element is denied to a caller who fails one on every way. */
  add(element: Element, rules: readonly DeclaredRule[], settings: Settings | undefined, way = ""): void {
    const ways = this.#ways.get(element) ?? new Map<string, number[]>();
    const added = rules.filter((rule) => canFail(rule, settings)).map((rule) => this.#indexOf(rule, settings));
    this.#ways.set(element, ways.set(way, [...(ways.get(way) ?? []), ...added]));
  }

  /**
   * Which rules of `list` a caller fails. Ask once all have been added.
   *
   * @param caller If given, `fails` is asked only about the rules that these authorities leave undecided.
   */
  outcome(fails: (rule: ViewRule) => MaybePromise<boolean>, caller?: Caller): MaybePromise<Outcome> {
    const known = caller && (this.#known ??= new KnownOutcomes(this.list)).of(caller);
    if (known !== undefined && !known.includes(UNDECIDED)) return known;
    const failures = this.list.map((rule, index) => {
      const outcome = known?.[index] ?? UNDECIDED;
      return outcome === UNDECIDED ? fails(rule) : outcome === FAILS;
    });
    return andThen(allOf(failures), (failed) => failed.map((each) => (each ? FAILS : PASSES)).join(""));
  }

  denied(outcome: Outcome): Element[] {
    const isClosed = (indexes: readonly number[]): boolean => indexes.some((index) => outcome[index] === FAILS);
    return [...this.#ways].filter(([, ways]) => [...ways.values()].every(isClosed)).map(([element]) => element);
  }

  #indexOf(rule: DeclaredRule, settings: Settings | undefined): number {
    const indexes = this.#indexes.get(settings) ?? new Map<string, number>();
    const key = requirementKey(rule);
    const index = indexes.get(key) ?? this.list.push({ rules: [rule], settings }) - 1;
    this.#indexes.set(settings, indexes.set(key, index));
    return index;
  }
}

/** Whether anybody fails the rule whatever the data. */
function canFail(rule: DeclaredRule, settings: Settings | undefined): boolean {
  const asksAboutCaller = POLICY_KEYS.some((key) => settings?.policies.get(rule[key] ?? "")?.form === "caller");
  return asksAboutCaller || findDenial([rule], ANONYMOUS) !== undefined;
}
