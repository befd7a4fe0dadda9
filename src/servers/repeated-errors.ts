// Past `maxDenialErrors`, every denied non-null field throws one shared error, and the executor lists it each time.

interface ListedError {
  readonly extensions?: Readonly<Record<string, unknown>> | undefined;
}

/** Takes the repeats of that error out of a list, in place. */
export function removeRepeats(errors: readonly ListedError[] | undefined): void {
  if (errors === undefined || errors.length < 2) return;
  const list = errors as ListedError[];
  let length = 0;
  let hasShared = false;
  for (const error of list) {
    if (isShared(error)) {
      if (hasShared) continue;
      hasShared = true;
    }
    list[length++] = error;
  }
  list.length = length;
}

// Not by identity, since graphql-jit and gateways make a copy for each place.
function isShared({ extensions }: ListedError): boolean {
  return extensions?.truncated === true && Array.isArray(extensions.permissions);
}

export interface Payload {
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
