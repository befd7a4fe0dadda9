import type { FieldNode, GraphQLError } from "graphql";
import { attempt, ignoreRejection } from "../../util/maybe-promise.js";
import { createDenialError, locateCustomError } from "./denial-error.js";
import { DenialReason, MisuseError, type Denial } from "../../decide/denial.js";
import type { Call } from "../guard.js";

type Site = Pick<Call, "guard" | "operation" | "context">;

/** Tells the server's owner of a denial, and builds the error for the client. */
export function reportDenial(
  site: Site,
  reason: DenialReason,
  path: Denial["path"],
  nodes: readonly FieldNode[],
): GraphQLError {
  audit(site, reason, path);
  const custom = customError(site, reason, path);
  if (custom !== undefined) return locateCustomError(custom, path, nodes);
  const extensions = { code: reason.code, permissions: reason.missingPermissions() };
  const message = reason.isUniform ? (reason.message ??= denialMessage(site, reason)) : denialMessage(site, reason);
  return createDenialError(message, extensions, path, nodes);
}

export function audit(site: Site, reason: DenialReason, path: Denial["path"]): void {
  site.operation.request?.onDenied?.(path, reason.code);
  const { onDenied } = site.guard.settings.options;
  const { isError } = reason;
  if (onDenied === undefined) {
    if (isError) logError(site, "Access could not be decided", reason.cause);
    return;
  }
  const denial = denialOf(site, reason, path);
  void attempt(
    () => onDenied(isError ? { ...denial, cause: reason.cause } : denial),
    () => undefined,
    (error) => logError(site, "onDenied failed", error),
  );
}

function denialOf({ guard, context }: Site, reason: DenialReason, path: Denial["path"]): Denial {
  const { coordinate } = guard.field;
  const { code, policy } = reason;
  const denial = { coordinate, code, permissions: reason.missingPermissions(), path: [...path], context };
  return policy === undefined ? denial : { ...denial, policy };
}

function customError(site: Site, reason: DenialReason, path: Denial["path"]): Error | undefined {
  const { denialError } = site.guard.settings.options;
  if (denialError === undefined) return undefined;
  try {
    const error: unknown = denialError(denialOf(site, reason, path));
    if (error instanceof Error) return error;
    ignoreRejection(error);
    throw new TypeError("denialError must return an Error.");
  } catch (error) {
    logError(site, "denialError failed", error);
    return undefined;
  }
}

function denialMessage({ guard }: Site, { code, rule, cause }: DenialReason): string {
  const { coordinate } = guard.field;
  if (code === "INTERNAL_SERVER_ERROR") {
    return `Access to ${coordinate} could not be decided.${cause instanceof MisuseError ? ` ${cause.message}` : ""}`;
  }
  const place = rule?.origin.place;
  const isInput = place === "argument" || place === "inputField" || place === "enumValue";
  const action = isInput ? `send ${rule?.origin.coordinate ?? ""}` : `access ${coordinate}`;
  return code === "FORBIDDEN" ? `You are not allowed to ${action}.` : `You must be signed in to ${action}.`;
}

// Once an operation, since an error in a list would otherwise flood the log.
export function logError({ guard, operation }: Site, what: string, cause: unknown): void {
  if (operation.hasLoggedError) return;
  operation.hasLoggedError = true;
  console.error(`graphql-granular-permissions: ${what} for ${guard.field.coordinate}.`, cause);
}
