/* eslint-disable @typescript-eslint/no-explicit-any -- as in graphql, a context is untyped until it is named */
import type { GraphQLFieldResolver, GraphQLTypeResolver } from "graphql";
import type { Authorities } from "../decide/caller.js";
import type { Denial } from "../decide/denial.js";
import { Operations } from "./operation.js";
import { isSamePolicy, type Policies } from "../decide/policy.js";

/** The options of `protectSchema` that guards read during a request. */
export interface RunTimeOptions<TContext = any> {
  /** What the caller holds. Default: `context.authorities`. */
  readonly authorities?: (context: TContext) => Authorities | PromiseLike<Authorities>;
  /** An audit hook. Its failure never changes the response. Without it, the cause of an error goes to the console. */
  readonly onDenied?: (denial: Denial<TContext>) => unknown;
  /** An audit hook, called once for each guarded field that an operation is let through. It never changes the response. */
  readonly onAllowed?: (allowed: {
    readonly coordinate: string;
    /** Those that the rules asked for, and the caller holds. */
    readonly permissions: readonly string[];
    readonly context: TContext;
  }) => unknown;
  /** Builds the error of a denial, for another message, code or language. */
  readonly denialError?: (denial: Denial<TContext>) => Error;
  /** `"once"`: a nullable field that is denied throughout a list is reported the first time only. */
  readonly reportDenials?: "each" | "once";
  /** The most denial errors in one operation. Further denied values are null with no error. Default: 10,000. */
  readonly maxDenialErrors?: number;
  /** For a server that replaces the default: the same function that it is given. */
  readonly fieldResolver?: GraphQLFieldResolver<any, TContext>;
  /** For a server that replaces the default: the same function that it is given. */
  readonly subscribeFieldResolver?: GraphQLFieldResolver<any, TContext>;
  /** For a server that replaces the default: the same function that it is given. */
  readonly typeResolver?: GraphQLTypeResolver<any, TContext>;
}

/** The checked options that the guards of one `protectSchema` call share. */
export interface Settings {
  readonly options: RunTimeOptions<unknown>;
  readonly policies: Policies;
  readonly readAuthorities: (context: unknown) => unknown;
  readonly operations: Operations;
}

/** Whether `later` keeps every function that `earlier` decides access with. */
export function decidesAlike(earlier: Settings, later: Settings): boolean {
  return earlier.readAuthorities === later.readAuthorities && hasPoliciesOf(later, earlier);
}

export function hasPoliciesOf(settings: Settings, other: Settings): boolean {
  return [...other.policies].every(([name, policy]) => isSamePolicy(settings.policies.get(name), policy));
}
