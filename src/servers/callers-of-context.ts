import type { Caller } from "../decide/caller.js";
import type { DenialReason } from "../decide/denial.js";
import type { MaybePromise } from "../util/maybe-promise.js";

type Reading = MaybePromise<Caller | DenialReason>;

/**
 * The authorities that were read before an operation ran. They stand in for the guards' own reading only while the
 * context is as it was then, since a plugin or a resolver may have signed the caller out since.
 */
export class CallersOfContext extends Map<unknown, Reading> {
  #contents: unknown[];

  constructor(private readonly request: { readonly context: unknown }) {
    super();
    this.#contents = contentsOf(request.context);
  }

  override get(readAuthorities: unknown): Reading | undefined {
    if (this.size === 0) return undefined;
    const [before, now] = [this.#contents, contentsOf(this.request.context)];
    if (before.length !== now.length || before.some((value, index) => !Object.is(value, now[index]))) {
      this.clear();
      this.#contents = now;
    }
    return super.get(readAuthorities);
  }
}

// As deep as `context.user.permissions` and `context.req.user`.
function contentsOf(context: unknown): unknown[] {
  const values = valuesOf(context);
  return [context, ...values, ...values.flatMap(valuesOf)];
}

// By descriptor, so that no lazy property is computed.
function valuesOf(object: unknown): unknown[] {
  if (typeof object !== "object" || object === null || ArrayBuffer.isView(object)) return [];
  return Object.keys(object).map((key): unknown => Object.getOwnPropertyDescriptor(object, key)?.value);
}
