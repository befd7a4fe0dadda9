import type { GraphQLResolveInfo } from "graphql";
import type { LiveRuleSource } from "../rules/live-rules.js";
import type { FieldRules } from "../rules/model.js";
import { Operation } from "./operation.js";
import type { Policies } from "../decide/policy.js";
import type { SentRules } from "./inputs/sent-variables.js";
import type { Settings } from "./settings.js";

export type Args = Record<string, unknown>;
export type Resolver = (parent: unknown, args: Args, context: unknown, info: GraphQLResolveInfo) => unknown;

/** A field's rules, and the settings under which they are enforced. */
export interface Guard {
  readonly field: FieldRules;
  readonly settings: Settings;
  /** Those of the settings, where a gateway marks the ones that its subschemas ask. */
  readonly policies: Policies;
  /** If the field is eligible for live rules. */
  readonly liveRules?: LiveRuleSource | undefined;
}

/** One call of a guarded resolver. */
export interface Call {
  readonly guard: Guard;
  readonly operation: Operation;
  readonly parent: unknown;
  /** Replaced as filters drop items from list arguments. */
  args: Args;
  readonly context: unknown;
  readonly info: GraphQLResolveInfo;
  /** The rules of the inputs that the caller sent, once they are known. */
  sent: SentRules | undefined;
}

export function callOf(guard: Guard, parent: unknown, args: Args, context: unknown, info: GraphQLResolveInfo): Call {
  const operation = guard.settings.operations.of(context, info);
  return { guard, operation, parent, args, context, info, sent: undefined };
}
