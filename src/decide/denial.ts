import type { DeclaredRule, PolicyForm, PolicyKey } from "../rules/rule.js";

/** One denied value. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as in graphql, a context is untyped until it is named
export interface Denial<TContext = any> {
  /** The denied field, such as `Employee.salary`. */
  readonly coordinate: string;
  readonly code: "UNAUTHENTICATED" | "FORBIDDEN" | "INTERNAL_SERVER_ERROR";
  /** The permissions of the failed rule that the caller lacks. One of them would do. */
  readonly permissions: readonly string[];
  /** The policy that refused or failed, if one did. The client is not told. */
  readonly policy?: string;
  /** Where the deciding rule was declared, if a rule decided. The client is not told. */
  readonly rule?: {
    readonly coordinate: string;
    readonly source: "directive" | "extension" | "decorator" | "rules" | "fallbackRules" | "liveRules";
    /** The key in `rules` or `fallbackRules`, or the pattern of a live rule. */
    readonly pattern?: string;
  };
  readonly path: readonly (string | number)[];
  readonly context: TContext;
  /** With `INTERNAL_SERVER_ERROR`, what was thrown. Only `onDenied` gets it. */
  readonly cause?: unknown;
}

/** A mistake of the server's whose message holds no data, so that the client may read it. */
export class MisuseError extends TypeError {}

/** A policy, as one rule names it. */
export interface PolicyUse {
  readonly rule: DeclaredRule;
  readonly key: PolicyKey;
  readonly form: PolicyForm;
}

// Registered, since a plugin from the ES copy of this package may leave one for a guard from the CommonJS copy.
export const IS_DENIAL = Symbol.for("graphql-granular-permissions.denial");

/** Why a value is denied. It stays data until the guard turns it into an error. */
export class DenialReason {
  /** Kept once built, since a uniform denial serves its field in every row. */
  message: string | undefined;

  private constructor(
    readonly code: "UNAUTHENTICATED" | "FORBIDDEN" | "INTERNAL_SERVER_ERROR",
    readonly rule: DeclaredRule | undefined,
    /** Whether every row of a list would be denied alike. */
    readonly isUniform: boolean,
    /** The key in `rule` of the policy that refused or failed. */
    private readonly policyKey?: PolicyKey,
    readonly cause?: unknown,
    /** Whether it is about the object that the field returned, and not about the field. */
    readonly isOfOneObject = false,
  ) {}

  static byRule(rule: DeclaredRule, isAnonymous: boolean): DenialReason {
    return new DenialReason(isAnonymous ? "UNAUTHENTICATED" : "FORBIDDEN", rule, true);
  }

  static byPolicy({ rule, key, form }: PolicyUse, isAnonymous: boolean): DenialReason {
    return new DenialReason(isAnonymous ? "UNAUTHENTICATED" : "FORBIDDEN", rule, form === "caller", key);
  }

  static byError(cause: unknown, use?: PolicyUse): DenialReason {
    return new DenialReason("INTERNAL_SERVER_ERROR", use?.rule, false, use?.key, cause);
  }

  ofOneObject(): DenialReason {
    return new DenialReason(this.code, this.rule, false, this.policyKey, this.cause, true);
  }

  get [IS_DENIAL](): true {
    return true;
  }

  get isError(): boolean {
    return this.code === "INTERNAL_SERVER_ERROR";
  }

  get policy(): string | undefined {
    return this.policyKey && this.rule?.[this.policyKey];
  }

  /** Whether it refuses something that the caller sent. */
  get isOfInput(): boolean {
    const place = this.rule?.origin.place;
    return place === "argument" || place === "inputField" || place === "enumValue";
  }

  /** Where the rule was declared. A live rule has no place of its own, and takes that of the denied field. */
  declaredAt(deniedField: string): Denial["rule"] {
    if (this.rule === undefined) return undefined;
    const { coordinate, source, pattern } = this.rule.origin;
    if (source === "code") return undefined;
    if (pattern === undefined) return { coordinate, source };
    return { coordinate: source === "liveRules" ? deniedField : coordinate, source, pattern };
  }

  /** No permission stands in for a rule's `policy`, so where that refuses, none is missing. */
  missingPermissions(): string[] {
    return this.rule === undefined || this.policyKey === "policy" ? [] : this.rule.permissions.slice();
  }
}
