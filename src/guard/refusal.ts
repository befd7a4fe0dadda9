import type { DeclaredRule } from "../rules/rule.js";

/** A mistake of the server's whose message holds no data, so that the client may read it. */
export class MisuseError extends TypeError {}

/** Why a value is denied. It stays data until the guard turns it into an error. */
export class Refusal {
  /** Kept once built, since a uniform refusal serves its field in every row. */
  message: string | undefined;

  private constructor(
    readonly code: "UNAUTHENTICATED" | "FORBIDDEN" | "INTERNAL_SERVER_ERROR",
    readonly rule: DeclaredRule | undefined,
    /** Whether every row of a list would be refused alike. */
    readonly isUniform: boolean,
    readonly cause?: unknown,
  ) {}

  static byRule(rule: DeclaredRule, isAnonymous: boolean): Refusal {
    return new Refusal(isAnonymous ? "UNAUTHENTICATED" : "FORBIDDEN", rule, true);
  }

  static byPolicy(rule: DeclaredRule, isAnonymous: boolean): Refusal {
    return new Refusal(isAnonymous ? "UNAUTHENTICATED" : "FORBIDDEN", rule, false);
  }

  static byFault(cause: unknown, rule?: DeclaredRule): Refusal {
    return new Refusal("INTERNAL_SERVER_ERROR", rule, false, cause);
  }
}
