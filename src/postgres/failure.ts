import { unescape } from "node:querystring";

interface ErrorLike {
  message?: unknown;
  code?: unknown;
  cause?: unknown;
  errors?: unknown;
  params?: unknown;
}

/** What may be logged of an error. Drizzle's own quotes every parameter, and a driver's may carry connection settings. */
export function describeFailure(client: object, error: unknown): { reason: string; code: string | undefined } {
  const failure = unwrap(error);
  const code = typeof failure.code === "string" ? failure.code : undefined;
  return { reason: withoutPassword(client, messageOf(failure)), code };
}

function unwrap(error: unknown): ErrorLike {
  if (typeof error !== "object" || error === null) return { message: error };
  const failure: ErrorLike = error;
  return "params" in failure && failure.cause !== undefined ? unwrap(failure.cause) : failure;
}

function messageOf({ message, errors }: ErrorLike): string {
  // A host with several addresses fails with an AggregateError, whose own message is empty.
  return !message && Array.isArray(errors)
    ? errors.map((error) => messageOf(unwrap(error))).join(", ")
    : String(message);
}

/** Servers quote the names they were sent, and a mistyped URL can put the password among those. */
function withoutPassword(client: object, text: string): string {
  const { pass, password, connectionString } = (client as { options?: Record<string, unknown> }).options ?? {};
  const inUrl = typeof connectionString === "string" ? /^[^/]*\/\/[^:]*:(.*)@/.exec(connectionString)?.[1] : undefined;
  const secret = pass ?? (inUrl === undefined ? password : unescape(inUrl));
  if (typeof secret !== "string" || secret === "") return text;
  const literal = secret.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
  return text.replace(new RegExp(`(?<![a-zA-Z])${literal}(?![a-zA-Z])`, "g"), "***");
}
