import type { FieldNode, GraphQLError } from "graphql";
import type { Call } from "./call.js";
import { createDenialError, locateCustomError } from "./denial-error.js";
import { attempt, ignoreRejection } from "./maybe-promise.js";
import type { Denial } from "./options.js";
import { MisuseError, type Refusal } from "./refusal.js";

type Site = Pick<Call, "guard" | "operation" | "context">;

/** Tells the server's owner of a denial, and builds the error for the client. */
export function reportDenial(
  site: Site,
  refusal: Refusal,
  path: Denial["path"],
  nodes: readonly FieldNode[],
): GraphQLError {
  audit(site, refusal, path);
  const custom = customError(site, refusal, path);
  if (custom !== undefined) return locateCustomError(custom, path, nodes);
  const extensions = { code: refusal.code, permissions: permissionsOf(refusal) };
  const message = refusal.isUniform ? (refusal.message ??= messageOf(site, refusal)) : messageOf(site, refusal);
  return createDenialError(message, extensions, path, nodes);
}

export function audit(site: Site, refusal: Refusal, path: Denial["path"]): void {
  site.operation.link?.onDenied?.(path, refusal.code);
  const { onDenied } = site.guard.settings.options;
  const isFault = refusal.code === "INTERNAL_SERVER_ERROR";
  if (onDenied === undefined) {
    if (isFault) logFault(site, "Access could not be decided", refusal.cause);
    return;
  }
  const denial = denialOf(site, refusal, path);
  void attempt(
    () => onDenied(isFault ? { ...denial, cause: refusal.cause } : denial),
    () => undefined,
    (error) => logFault(site, "onDenied failed", error),
  );
}

function denialOf({ guard, context }: Site, refusal: Refusal, path: Denial["path"]): Denial {
  const { coordinate } = guard.field;
  return { coordinate, code: refusal.code, permissions: permissionsOf(refusal), path: [...path], context };
}

function permissionsOf({ rule }: Refusal): string[] {
  return rule?.permissions.slice() ?? [];
}

function customError(site: Site, refusal: Refusal, path: Denial["path"]): Error | undefined {
  const { denialError } = site.guard.settings.options;
  if (denialError === undefined) return undefined;
  try {
    const error: unknown = denialError(denialOf(site, refusal, path));
    if (error instanceof Error) return error;
    ignoreRejection(error);
    throw new TypeError("denialError must return an Error.");
  } catch (error) {
    logFault(site, "denialError failed", error);
    return undefined;
  }
}

function messageOf({ guard }: Site, { code, rule, cause }: Refusal): string {
  const { coordinate } = guard.field;
  if (code === "INTERNAL_SERVER_ERROR") {
    return `Access to ${coordinate} could not be decided.${cause instanceof MisuseError ? ` ${cause.message}` : ""}`;
  }
  const place = rule?.origin.place;
  const isInput = place === "argument" || place === "inputField" || place === "enumValue";
  const action = isInput ? `send ${rule?.origin.coordinate ?? ""}` : `access ${coordinate}`;
  return code === "FORBIDDEN" ? `You are not allowed to ${action}.` : `You must be signed in to ${action}.`;
}

// Once an operation, since a fault in a list would otherwise flood the log.
function logFault({ guard, operation }: Site, what: string, cause: unknown): void {
  if (operation.hasLoggedFault) return;
  operation.hasLoggedFault = true;
  console.error(`graphql-granular-permissions: ${what} for ${guard.field.coordinate}.`, cause);
}
