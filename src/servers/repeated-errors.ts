// Past `maxDenialErrors`, every denied non-null field throws one shared error, and the executor lists it each time.

interface ListedError {
  readonly extensions?: Readonly<Record<string, unknown>> | undefined;
}

/** Takes the repeats of that error out of a list, in place. */
export function removeRepeats(errors: readonly ListedError[] | undefined): void {
  if (errors === undefined || errors.length < 2) return;
  const list = errors as ListedError[];
  // Known by its `extensions`, which graphql-jit keeps when it copies the error for each place.
  const seen = new Set<unknown>();
  let length = 0;
  for (const error of list) {
    if (error.extensions?.truncated === true) {
      if (seen.has(error.extensions)) continue;
      seen.add(error.extensions);
    }
    list[length++] = error;
  }
  list.length = length;
}

interface Payload {
  readonly errors?: readonly ListedError[] | undefined;
  readonly incremental?: readonly Payload[] | undefined;
  readonly completed?: readonly Payload[] | undefined;
}

/** Does so for a result, an event of a subscription, or a payload of `@defer` and `@stream`. */
export function removeRepeatsIn({ errors, incremental, completed }: Payload): void {
  removeRepeats(errors);
  incremental?.forEach(removeRepeatsIn);
  completed?.forEach(removeRepeatsIn);
}
