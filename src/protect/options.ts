/* eslint-disable @typescript-eslint/no-explicit-any -- as in graphql, a context is untyped until it is named */
import type { Denial } from "../decide/denial.js";
import type { Policy } from "../decide/policy.js";
import type { StandIn } from "../enforce/guard.js";
import type { RunTimeOptions } from "../enforce/settings.js";
import type { LiveRuleSource } from "../rules/live-rules.js";
import type { PatternRules } from "../rules/read-patterns.js";

/** The options of `protectSchema`. */
export interface ProtectOptions<TContext = any> extends RunTimeOptions<TContext> {
  /** The functions that `policy` and `orPolicy` name. */
  readonly policies?: Readonly<Record<string, Policy<TContext>>>;
  /** Rules by coordinate pattern, added to the declared ones. */
  readonly rules?: PatternRules;
  /** Rules for the fields that have none and are not public. The first match wins. */
  readonly fallbackRules?: PatternRules;
  /** Permissions that only code asks about, each with its description. They reach the catalog like any other. */
  readonly permissions?: Readonly<Record<string, string>>;
  /** A store from `openLiveRules`, and the patterns of the fields that its rules may narrow. */
  readonly liveRules?: { readonly store: LiveRuleSource; readonly on: readonly string[] };
  /** By field pattern: null, or a function whose result a denied field gives in place of an error. The first match wins. */
  readonly whenDenied?: Readonly<Record<string, StandIn<TContext>>>;
  /** Rules that are tried, and not enforced. `onDenied` hears what they would deny, once for each field and operation. */
  readonly shadow?: {
    readonly rules?: PatternRules;
    readonly fallbackRules?: PatternRules;
    readonly onDenied: (denial: Denial<TContext>) => unknown;
  };
}
