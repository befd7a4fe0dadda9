import type { Settings } from "../../enforce/settings.js";
import type { DeclaredRule } from "../../rules/rule.js";

/** One rule, as one set of options decides it. A view depends on nothing but which of these the caller fails. */
export interface ViewRule {
  /** A list of one, as the decision code takes it. */
  readonly rules: readonly [DeclaredRule];
  /** Undefined where no guard enforces the rule. */
  readonly settings: Settings | undefined;
}
