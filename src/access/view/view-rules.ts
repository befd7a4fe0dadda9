import { toCaller } from "../../decide/caller.js";
import { findDenial } from "../../decide/decision.js";
import type { Settings } from "../../enforce/settings.js";
import { POLICY_KEYS, requirementKey, type DeclaredRule } from "../../rules/rule.js";
import type { Element } from "./elements.js";

/** One rule, as one set of options decides it. A view depends on nothing but which of these the caller fails. */
export interface ViewRule {
  /** A list of one, as the decision code takes it. */
  readonly rules: readonly [DeclaredRule];
  /** Undefined where no guard enforces the rule. */
  readonly settings: Settings | undefined;
}

const ANONYMOUS = toCaller(null);

/** Some distinct rules, and the elements that they hide. */
export class ViewRules {
  readonly list: ViewRule[] = [];
  readonly #indexes = new Map<Settings | undefined, Map<string, number>>();
  /** For each element and each way to it: the indexes of the rules on that way. */
  readonly #ways = new Map<Element, Map<string, number[]>>();

  /** Puts rules on a way to an element. The element is denied to a caller who fails one on every way. */
  add(element: Element, rules: readonly DeclaredRule[], settings: Settings | undefined, way = ""): void {
    const ways = this.#ways.get(element) ?? new Map<string, number[]>();
    const added = rules.filter((rule) => canFail(rule, settings)).map((rule) => this.#indexOf(rule, settings));
    this.#ways.set(element, ways.set(way, [...(ways.get(way) ?? []), ...added]));
  }

  /** @param failed Whether the caller fails each rule of `list`. */
  denied(failed: readonly boolean[]): Element[] {
    const isClosed = (indexes: readonly number[]): boolean => indexes.some((index) => failed[index]);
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
