/* eslint-disable @typescript-eslint/no-explicit-any -- one policy serves many fields, so only its author knows their types */
import type { GraphQLResolveInfo } from "graphql";
import type { PermissionName } from "../rules/permission-name.js";
import type { PolicyForm } from "../rules/rule.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { PolicyUse } from "./denial.js";

/** What a policy is told. */
export interface PolicyInput<TContext = any, TParent = any, TArgs = any> {
  readonly parent: TParent;
  /** Coerced, as the resolver gets them. */
  readonly args: TArgs;
  readonly context: TContext;
  readonly info: GraphQLResolveInfo;
  /** For a rule on an argument, input field or enum value: the coerced value that was sent there. */
  readonly value?: any;
  /** Whether the caller holds a permission. */
  readonly can: (name: PermissionName) => boolean;
}

type Answer = boolean | PromiseLike<boolean>;

/** What a policy is told of the caller. */
export type CallerInput<TContext> = Pick<PolicyInput<TContext>, "context" | "can">;

interface Needs<TObject> {
  /** The properties that the policy reads. If one is `undefined`, the field fails and the policy is not asked. */
  readonly needs?: readonly Extract<keyof (TObject extends readonly (infer TItem)[] ? TItem : TObject), string>[];
}

/**
 * A named decision that a permission cannot express. Only `true` allows. `TObject` is the type of the parent, object,
 * item or result that it decides on.
 *
 * @example
 * const isLive: Policy<Context, Post> = { object: ({ object }) => !object.isDraft, needs: ["isDraft"] };
 */
export type Policy<TContext = any, TObject = any> =
  | ((input: PolicyInput<TContext, TObject>) => Answer)
  | { readonly caller: (input: CallerInput<TContext>) => Answer }
  | (Needs<TObject> &
      (
        | { readonly before: (input: PolicyInput<TContext, TObject>) => Answer }
        | { readonly after: (input: PolicyInput<TContext> & { readonly result: TObject }) => Answer }
        | { readonly filter: (input: PolicyInput<TContext> & { readonly item: TObject }) => Answer }
        | { readonly object: (input: CallerInput<TContext> & { readonly object: TObject }) => Answer }
      ));

/** On an `object` policy: a function of `{ context, can }` that gives the caller's `ObjectCondition`. */
export const CONDITION = Symbol.for("graphql-granular-permissions.condition");

/** What a row policy asks of objects, for one caller. */
export interface ObjectCondition {
  test(object: unknown): boolean;
}

/** What a policy of any form may be given. */
export interface AnyPolicyInput extends CallerInput<unknown>, Partial<Pick<PolicyInput, "parent" | "args" | "info">> {
  context: unknown;
  readonly value?: unknown;
  readonly object?: unknown;
  readonly item?: unknown;
  readonly result?: unknown;
}

/** Where an `object` policy is asked. */
export interface ObjectSite {
  readonly typeName: string;
  /** What is known of the data, such as the conditions of row policies. A write starts a new one. */
  readonly dataMemo: Map<unknown, unknown>;
}

/** A checked entry of the `policies` option. */
export interface NamedPolicy {
  readonly form: PolicyForm;
  readonly ask: (input: AnyPolicyInput, use: PolicyUse, site?: ObjectSite) => unknown;
  /** The user's function, which `ask` wraps. Two policies are the same if this is. */
  readonly given?: unknown;
  readonly needs?: readonly string[] | undefined;
  readonly condition?: ((input: CallerInput<unknown>) => MaybePromise<ObjectCondition>) | undefined;
}

export type Policies = ReadonlyMap<string, NamedPolicy>;

export function isSamePolicy(left: NamedPolicy | undefined, right: NamedPolicy): boolean {
  return left?.form === right.form && left.given === right.given && left.needs?.join() === right.needs?.join();
}
