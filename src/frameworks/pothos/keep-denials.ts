import { isDenialError } from "../../enforce/denial/denial-error.js";

interface ErrorsOptions {
  errors?: { readonly onResolvedError?: (error: Error) => void } | undefined;
}

/**
 * Builds a schema in which the errors plugin turns no denial into data, not even one thrown inside a resolver. That plugin
 * reads `onResolvedError` during the build, and calls it just before it converts an error.
 */
export function keepingDenials<T>(builderOptions: object, build: () => T): T {
  const options = builderOptions as ErrorsOptions;
  const { errors } = options;
  options.errors = {
    ...errors,
    onResolvedError(error) {
      if (isDenialError(error)) throw error;
      errors?.onResolvedError?.(error);
    },
  };
  try {
    return build();
  } finally {
    options.errors = errors;
  }
}
