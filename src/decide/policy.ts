/* eslint-disable @typescript-eslint/no-explicit-any -- one policy serves many fields, so only its author knows their types */
import type { GraphQLResolveInfo } from "graphql";
import type { PermissionName } from "../rules/permission-name.js";
import type { PolicyForm } from "../rules/rule.js";
import type { MaybePromise } from "../util/maybe-promise.js";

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
type CallerInput<TContext> = Pick<PolicyInput<TContext>, "context" | "can">;

/** A named decision that a permission cannot express. Only `true` allows. */
export type Policy<TContext = any> =
  | ((input: PolicyInput<TContext>) => Answer)
  | { readonly after: (input: PolicyInput<TContext> & { readonly result: any }) => Answer }
  | { readonly filter: (input: PolicyInput<TContext> & { readonly item: any }) => Answer }
  | { readonly caller: (input: CallerInput<TContext>) => Answer }
  | { readonly object: (input: CallerInput<TContext> & { readonly object: any }) => Answer };

/** On an `object` policy: a function of `{ context, can }` that gives the caller's `ObjectCondition`. */
export const CONDITION = Symbol.for("graphql-granular-permissions.condition");

/** What an `object` policy asks of the objects of one operation. `rowPolicy` can also say it in SQL. */
export interface ObjectCondition {
  test(object: unknown): boolean;
}

export interface NamedPolicy {
  readonly form: PolicyForm;
  readonly ask: (input: object) => unknown;
  /** Stands in for `ask`, and is called at most once an operation. */
  readonly condition?: ((input: CallerInput<unknown>) => MaybePromise<ObjectCondition>) | undefined;
  /** At a gateway: the subschemas ask it, where the data is whole. */
  readonly isAskedUpstream?: true;
}

export type Policies = ReadonlyMap<string, NamedPolicy>;
