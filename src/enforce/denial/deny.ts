import { isNonNullType, type GraphQLError, type GraphQLResolveInfo } from "graphql";
import type { DenialReason } from "../../decide/denial.js";
import type { MaybePromise } from "../../util/maybe-promise.js";
import type { Call } from "../guard.js";
import { requestStateOf } from "../request-state.js";
import { endStreamOf } from "../subscriptions.js";
import { ReportedErrors } from "./reported-errors.js";
import { audit, isAudited, reportDenial } from "./report-denial.js";

export type Path = GraphQLResolveInfo["path"];

/** The error of a denied field, or null where the response has enough errors already. */
export function deny(call: Call, reason: DenialReason, mustThrow = false): MaybePromise<GraphQLError | null> {
  const { info } = call;
  // After the denial of one object a subscription stays open: the next event may well be the caller's own.
  if (info.path.prev === undefined && !reason.isOfOneObject) endStreamOf(info.rootValue);
  const reportsOnce = call.guard.settings.options.reportDenials === "once" && reason.isUniform && !mustThrow;
  if (reportsOnce && reportedErrorsOf(call).isRepeat(info)) {
    // A stand-in that has failed on this row may answer on the next.
    call.isSilent = call.guard.standIn === undefined && !isAudited(call, reason);
    return nullAt(call, reason, info.path);
  }
  return (mustThrow || isNonNullType(info.returnType) ? errorAt : errorOrNullAt)(call, reason, info.path);
}

/** The error of a denied value. Past `maxDenialErrors`, all such values share one. */
export function errorAt(call: Call, reason: DenialReason, path: Path): MaybePromise<GraphQLError> {
  const reported = reportedErrorsOf(call);
  const shared = reported.sharedErrorAt(path, call.info);
  if (shared === undefined) return reported.add(reportDenial(call, reason, keysOf(path), call.info.fieldNodes), path);
  nullAt(call, reason, path);
  return repeat(call, shared);
}

function repeat({ operation, context, info }: Call, shared: GraphQLError): MaybePromise<GraphQLError> {
  return operation.remember(() => requestStateOf(context)?.repeaterOf?.(shared, context, info), shared)?.() ?? shared;
}

/** The same for a value that may be null. Past `maxDenialErrors`, it needs no error. */
export function errorOrNullAt(call: Call, reason: DenialReason, path: Path): MaybePromise<GraphQLError | null> {
  const isPastLimit = reportedErrorsOf(call).sharedErrorAt(path, call.info) !== undefined;
  return isPastLimit ? nullAt(call, reason, path) : errorAt(call, reason, path);
}

/** A denial that only the hooks hear of. */
export function nullAt(call: Call, reason: DenialReason, path: Path): null {
  if (isAudited(call, reason)) audit(call, reason, keysOf(path), false);
  return null;
}

function reportedErrorsOf({ operation, guard }: Call): ReportedErrors {
  return (operation.reportedErrors ??= new ReportedErrors(guard.settings.options.maxDenialErrors));
}

// graphql's responsePathAsArray leaves room for 17 keys in each array, which every error would keep.
function keysOf(path: Path, after = 0): (string | number)[] {
  const keys = path.prev === undefined ? new Array<string | number>(after + 1) : keysOf(path.prev, after + 1);
  keys[keys.length - 1 - after] = path.key;
  return keys;
}
