import { LRUCache } from "lru-cache";
import { asPropertyName, type Caller } from "../../decide/caller.js";
import { decide, isDenial } from "../../decide/decision.js";
import type { ViewRule } from "./view-rule.js";

const MAX_OUTCOMES = 1000;
const BITS_IN_CHARACTER = 16;

export const PASSES = "0";
export const FAILS = "1";
/** It takes more than the authorities, such as a `caller` policy. */
export const UNDECIDED = "?";

/** For each of some rules, in their order: `PASSES`, `FAILS` or `UNDECIDED`. */
export type Outcome = string;

/** What authorities alone say of some rules. Most callers share a few sets of authorities, so each is decided once. */
export class KnownOutcomes {
  readonly #indexOfPermission = new Map<string, number>();
  readonly #outcomes = new LRUCache<string, Outcome>({ max: MAX_OUTCOMES });

  constructor(private readonly rules: readonly ViewRule[]) {
    const permissions = new Set(rules.flatMap(({ rules: [rule] }) => rule.permissions));
    for (const name of permissions) this.#indexOfPermission.set(asPropertyName(name), this.#indexOfPermission.size);
  }

  /** Undefined for authorities that have to be asked, whose answers may differ from one time to the next. */
  of(caller: Caller): Outcome | undefined {
    const key = caller.isAnonymous ? "" : caller.names && this.#keyOf(caller.names);
    if (key === undefined) return undefined;
    let outcome = this.#outcomes.get(key);
    if (outcome === undefined) {
      outcome = this.rules.map((rule) => outcomeOf(rule, caller)).join("");
      this.#outcomes.set(key, outcome);
    }
    return outcome;
  }

  /** A bit for each permission that the rules name, and never empty. */
  #keyOf(names: readonly string[]): string {
    const codes = new Array<number>(Math.floor(this.#indexOfPermission.size / BITS_IN_CHARACTER) + 1).fill(0);
    for (const name of names) {
      const index = this.#indexOfPermission.get(name);
      if (index === undefined) continue;
      const at = Math.floor(index / BITS_IN_CHARACTER);
      codes[at] = (codes[at] as number) | (1 << (index % BITS_IN_CHARACTER));
    }
    return String.fromCharCode(...codes);
  }
}

function outcomeOf({ rules, settings }: ViewRule, caller: Caller): Outcome {
  if (settings === undefined) return PASSES;
  const decision = decide(rules, caller, settings.policies);
  if (isDenial(decision)) return decision.isError ? UNDECIDED : FAILS;
  return decision.some(({ form }) => form === "caller") ? UNDECIDED : PASSES;
}
