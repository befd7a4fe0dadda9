import type { FieldNode, GraphQLError } from "graphql";
import { MisuseError, type Denial, type DenialReason } from "../../decide/denial.js";
import { attempt, ignoreRejection } from "../../util/maybe-promise.js";
import { wholeSchemaOf } from "../../util/whole-schema.js";
import type { Call } from "../guard.js";
import { requestStateOf } from "../request-state.js";
import { blameOn, createDenialError, locateCustomError } from "./denial-error.js";
import { coordinateToShow } from "./hidden-names.js";

export type Site = Pick<Call, "guard" | "operation" | "context"> & Partial<Pick<Call, "info">>;

/** Tells the server's owner of a denial, and builds the error for the client. */
export function reportDenial(
  site: Site,
  reason: DenialReason,
  path: Denial["path"],
  nodes: readonly FieldNode[],
): GraphQLError {
  audit(site, reason, path);
  const blame = site.operation.remember(() => blameOn(nodes), nodes);
  const { code } = reason;
  const shown = inPlaceOfHidden(site, reason);
  const custom = customError(site, () =>
    shown === undefined
      ? denialOf(site, reason, path)
      : { coordinate: shown, code, permissions: [], path: [...path], context: site.context },
  );
  if (custom !== undefined) return locateCustomError(custom, path, blame);
  if (shown !== undefined) return createDenialError(messageOf(code, shown), { code, permissions: [] }, path, blame);
  const message = reason.isUniform ? (reason.message ??= denialMessage(site, reason)) : denialMessage(site, reason);
  return createDenialError(message, { code, permissions: reason.missingPermissions() }, path, blame);
}

/** Whether anybody hears of this denial. */
export function isAudited({ guard, operation }: Site, reason: DenialReason): boolean {
  return guard.settings.options.onDenied !== undefined || operation.request?.onDenied !== undefined || reason.isError;
}

export function audit(site: Site, reason: DenialReason, path: Denial["path"], hasError = true): void {
  site.operation.request?.onDenied?.(path, reason.code, hasError);
  const { onDenied } = site.guard.settings.options;
  if (onDenied !== undefined) callHook(site, "onDenied", onDenied, auditedDenial(site, reason, path));
  else if (reason.isError) logError(site, "Access could not be decided", reason.cause);
}

/** Calls one of the user's hooks. Nothing waits for it, and its failure is only logged. */
export function callHook<T>(site: Site, name: string, hook: (event: T) => unknown, event: T): void {
  void attempt(
    () => hook(event),
    () => undefined,
    (error) => logError(site, `${name} failed`, error),
  );
}

/** A denial with its cause, which only an audit hook may see. */
export function auditedDenial(site: Site, reason: DenialReason, path: Denial["path"]): Denial {
  const denial = denialOf(site, reason, path);
  return reason.isError ? { ...denial, cause: reason.cause } : denial;
}

export function denialOf({ guard, context }: Site, reason: DenialReason, path: Denial["path"]): Denial {
  const { coordinate } = guard.field;
  const { code, policy } = reason;
  const rule = reason.declaredAt(coordinate);
  const permissions = reason.missingPermissions();
  return {
    coordinate,
    code,
    permissions,
    path: [...path],
    context,
    ...(policy !== undefined && { policy }),
    ...(rule && { rule }),
  };
}

/** The coordinate to tell the client of, if the real one or its permissions are hidden from them. */
function inPlaceOfHidden({ guard, operation, context, info }: Site, reason: DenialReason): string | undefined {
  const view = info && wholeSchemaOf(info.schema) ? info.schema : (operation.request ?? requestStateOf(context))?.view;
  return view && coordinateToShow(view, guard.field, reason, info);
}

function customError(site: Site, denial: () => Denial): Error | undefined {
  const { denialError } = site.guard.settings.options;
  if (denialError === undefined) return undefined;
  try {
    const error: unknown = denialError(denial());
    if (error instanceof Error) return error;
    ignoreRejection(error);
    throw new TypeError("denialError must return an Error.");
  } catch (error) {
    logError(site, "denialError failed", error);
    return undefined;
  }
}

function denialMessage({ guard }: Site, reason: DenialReason): string {
  const { coordinate } = guard.field;
  const { code, rule, cause } = reason;
  if (cause instanceof MisuseError) return `${messageOf(code, coordinate)} ${cause.message}`;
  return messageOf(code, coordinate, reason.isOfInput ? `send ${rule?.origin.coordinate ?? ""}` : undefined);
}

function messageOf(code: Denial["code"], coordinate: string, action = `access ${coordinate}`): string {
  if (code === "INTERNAL_SERVER_ERROR") return `Access to ${coordinate} could not be decided.`;
  return code === "FORBIDDEN" ? `You are not allowed to ${action}.` : `You must be signed in to ${action}.`;
}

/** Logs each kind of failure once an operation, since one in a list would otherwise flood the log. */
export function logError({ guard, operation }: Site, what: string, cause: unknown): void {
  operation.remember(() => {
    console.error(`graphql-granular-permissions: ${what} for ${guard.field.coordinate}.`, cause);
    return true;
  }, what);
}
