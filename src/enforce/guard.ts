import type { GraphQLResolveInfo } from "graphql";
import { ALLOWED, type PendingPolicies } from "../decide/decision.js";
import type { Denial, DenialReason } from "../decide/denial.js";
import type { Policies } from "../decide/policy.js";
import type { LiveRuleSource } from "../rules/live-rules.js";
import type { FieldRules } from "../rules/model.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { SentRules } from "./inputs/sent-variables.js";
import type { Operation } from "./operation.js";
import type { Settings } from "./settings.js";

export type Args = Record<string, unknown>;
export type Resolver = (parent: unknown, args: Args, context: unknown, info: GraphQLResolveInfo) => unknown;

/** A field's rules, and the settings under which they are enforced. */
export interface Guard {
  readonly field: FieldRules;
  readonly settings: Settings;
  /** Those of the settings, unless a tool's adapter has replaced some for this field. */
  readonly policies: Policies;
  /** If the field is eligible for live rules. */
  readonly liveRules?: LiveRuleSource | undefined;
  /** From `whenDenied`. Undefined where a denial is an error. */
  readonly standIn?: StandIn | undefined;
  readonly shadow?: Shadow | undefined;
  /** The schemas that answer the field tell the same `onAllowed` of it. */
  readonly isAnnouncedUpstream?: boolean;
  /** The schemas that answer the field enforce all its rules, and give its stand-in from their own data. */
  readonly isEnforcedUpstream?: boolean;
}

/* eslint-disable @typescript-eslint/no-explicit-any -- only a function's author knows the types of the fields that it serves */
/** What a denied field gives in place of an error. */
export type StandIn<TContext = any> =
  | null
  | ((input: {
      readonly parent: any;
      readonly args: any;
      readonly context: TContext;
      readonly info: GraphQLResolveInfo;
      readonly denial: Denial<TContext>;
    }) => unknown);
/* eslint-enable @typescript-eslint/no-explicit-any */

/** The rules that are tried on a field, and who hears what they would deny. */
export interface Shadow {
  readonly field: FieldRules;
  readonly onDenied: (denial: Denial) => unknown;
}

/** One call of a guarded resolver, which each step carries further. */
export interface Call {
  readonly guard: Guard;
  readonly operation: Operation;
  readonly parent: unknown;
  /** Replaced as filters drop items from list arguments. */
  args: Args;
  readonly context: unknown;
  readonly info: GraphQLResolveInfo;
  /** The rules of the inputs that the caller sent. */
  sent: SentRules | undefined;
  /** The policies that the caller's authorities leave to be asked. */
  pending: PendingPolicies;
  /** What the resolver returned, less what steps have taken out. */
  result: unknown;
  /** A step sets this if the next call of the field in this operation must go through it too, whatever is pending. */
  dependsOnCall: boolean;
  /** Its denial only repeated one that was reported, and no hook heard of it. */
  isSilent: boolean;
}

/** Undefined where nothing denies. */
export type MaybeDenied = MaybePromise<DenialReason | undefined>;

/** One thing that is done for a call. A denial ends the call. */
export type Step = (call: Call) => MaybeDenied;

export function callOf(
  guard: Guard,
  parent: unknown,
  args: Args,
  context: unknown,
  info: GraphQLResolveInfo,
  operation = guard.settings.operations.of(context, info),
): Call {
  return {
    guard,
    operation,
    parent,
    args,
    context,
    info,
    sent: undefined,
    pending: ALLOWED,
    result: undefined,
    dependsOnCall: false,
    isSilent: false,
  };
}
