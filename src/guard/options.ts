/* eslint-disable @typescript-eslint/no-explicit-any -- one policy serves many fields, so only its author knows their types */
import type { GraphQLFieldResolver, GraphQLResolveInfo, GraphQLTypeResolver } from "graphql";
import type { PermissionName } from "../rules/permission-name.js";
import type { PatternRules } from "../rules/read-patterns.js";
import type { Authorities } from "./caller.js";

/** What a policy is told. */
export interface PolicyInput<TContext = any, TParent = any, TArgs = any> {
  readonly parent: TParent;
  /** Coerced, as the resolver gets them. */
  readonly args: TArgs;
  readonly context: TContext;
  readonly info: GraphQLResolveInfo;
  /** Whether the caller holds a permission. */
  readonly can: (name: PermissionName) => boolean;
}

type Answer = boolean | PromiseLike<boolean>;

/** A named decision that depends on the data. Only `true` allows. */
export type Policy<TContext = any> =
  | ((input: PolicyInput<TContext>) => Answer)
  | { readonly after: (input: PolicyInput<TContext> & { readonly result: any }) => Answer }
  | { readonly filter: (input: PolicyInput<TContext> & { readonly item: any }) => Answer };

/** One denied value. */
export interface Denial<TContext = any> {
  /** The denied field, such as `Employee.salary`. */
  readonly coordinate: string;
  readonly code: "UNAUTHENTICATED" | "FORBIDDEN" | "INTERNAL_SERVER_ERROR";
  /** The names in the rule that failed. */
  readonly permissions: readonly string[];
  readonly path: readonly (string | number)[];
  readonly context: TContext;
  /** With `INTERNAL_SERVER_ERROR`, what was thrown. Only `onDenied` gets it. */
  readonly cause?: unknown;
}

export interface ProtectOptions<TContext = any> {
  /** What the caller holds. Default: `context.authorities`. */
  readonly authorities?: (context: TContext) => Authorities | PromiseLike<Authorities>;
  /** The functions that `policy` and `orPolicy` name. */
  readonly policies?: Readonly<Record<string, Policy<TContext>>>;
  /** Rules by coordinate pattern, added to the declared ones. */
  readonly rules?: PatternRules;
  /** Rules for the fields that have none and are not public. The first match wins. */
  readonly fallbackRules?: PatternRules;
  /** An audit hook. Its failure never changes the response. Without it, the cause of a fault goes to the console. */
  readonly onDenied?: (denial: Denial<TContext>) => unknown;
  /** Builds the error of a denial, for another message, code or language. */
  readonly denialError?: (denial: Denial<TContext>) => Error;
  /** `"once"`: a nullable field that is denied throughout a list is reported the first time only. */
  readonly reportDenials?: "each" | "once";
  /** For a server that replaces the default: the same function that it is given. */
  readonly fieldResolver?: GraphQLFieldResolver<any, TContext>;
  /** For a server that replaces the default: the same function that it is given. */
  readonly subscribeFieldResolver?: GraphQLFieldResolver<any, TContext>;
  /** For a server that replaces the default: the same function that it is given. */
  readonly typeResolver?: GraphQLTypeResolver<any, TContext>;
}
