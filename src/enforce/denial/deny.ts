import { isNonNullType, type GraphQLResolveInfo } from "graphql";
import { DenialReason } from "../../decide/denial.js";
import { endStreamOf } from "../event-stream.js";
import type { Call } from "../guard.js";
import { hasRunUpstream } from "../prune-selection.js";
import { audit, logError, reportDenial } from "./report-denial.js";

const RAN_UPSTREAM = "The field has already run in a subschema. Call protectSchema() on that subschema.";

/** The error of a denied field, or null where that error has been given already. */
export function errorOf(call: Call, reason: DenialReason): Error | null {
  const { info } = call;
  const { options } = call.guard.settings;
  if (options.reportDenials === "once" && reason.isUniform && wasReported(call)) {
    audit(call, reason, keysOf(info.path));
    return null;
  }
  if (info.path.prev === undefined) endStreamOf(info.rootValue);
  else if (hasRunUpstream(call)) logError(call, "A denial came too late", RAN_UPSTREAM);
  return reportDenial(call, reason, keysOf(info.path), info.fieldNodes);
}

export function isAudited({ guard, operation }: Call): boolean {
  return guard.settings.options.onDenied !== undefined || operation.request?.onDenied !== undefined;
}

/** Answers for a denied field. */
export function deny(call: Call, reason: DenialReason): null {
  const error = errorOf(call, reason);
  if (error === null) return null;
  throw error;
}

// graphql's responsePathAsArray leaves room for 17 keys in each array, which every error would keep.
function keysOf(path: GraphQLResolveInfo["path"], after = 0): (string | number)[] {
  const keys = path.prev === undefined ? new Array<string | number>(after + 1) : keysOf(path.prev, after + 1);
  keys[keys.length - 1 - after] = path.key;
  return keys;
}

function wasReported({ guard, operation, info }: Call): boolean {
  const reported = (operation.reported ??= { positions: new Set(), fieldNodes: new Set() });
  // graphql 16 passes one array of nodes for all the rows at a position, which spares working the position out.
  if (reported.fieldNodes.has(info.fieldNodes)) return true;
  if (isNonNullType(info.returnType)) return false;
  reported.fieldNodes.add(info.fieldNodes);

  const keys = keysOf(info.path).filter((key) => typeof key === "string");
  const position = `${guard.field.coordinate} ${keys.join(".")}`;
  return reported.positions.size === reported.positions.add(position).size;
}
