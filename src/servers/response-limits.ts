import { privateField } from "../util/private-field.js";
import type { CacheMode } from "./options.js";

/** How far a response may be cached. The operations of a batch share one, and the strictest decides. */
export class ResponseLimits {
  /** Undefined while it is the same for every caller. */
  restriction: CacheMode | undefined;
  maxAge = Infinity;

  restrict(restriction: CacheMode | undefined): void {
    if (this.restriction !== "never") this.restriction = restriction ?? this.restriction;
  }
}

const limits = privateField<ResponseLimits>();

/** `response` is whatever object of the server's stands for one. */
export function limitsOf(response: object): ResponseLimits {
  let found = limits.get(response);
  if (found === undefined) limits.set(response, (found = new ResponseLimits()));
  return found;
}

export function restrictionOf(response: object): CacheMode | undefined {
  return limits.get(response)?.restriction;
}
