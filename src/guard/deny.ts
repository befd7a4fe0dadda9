import { isNonNullType, responsePathAsArray } from "graphql";
import type { Call } from "./call.js";
import { endStreamOf } from "./event-stream.js";
import type { Refusal } from "./refusal.js";
import { audit, reportDenial } from "./report-denial.js";

/** Answers for a denied field: with its error, or with a bare null where that error has been given already. */
export function deny(call: Call, refusal: Refusal): null {
  const { info } = call;
  const { options } = call.guard.settings;
  if (options.reportDenials === "once" && refusal.isUniform && wasReported(call)) {
    const isAudited = options.onDenied !== undefined || call.operation.ownLink()?.onDenied !== undefined;
    if (isAudited) audit(call, refusal, responsePathAsArray(info.path));
    return null;
  }
  if (info.path.prev === undefined) endStreamOf(info.rootValue);
  throw reportDenial(call, refusal, responsePathAsArray(info.path), info.fieldNodes);
}

function wasReported({ guard, operation, info }: Call): boolean {
  const reported = (operation.reported ??= { positions: new Set(), fieldNodes: new Set() });
  // graphql 16 passes one array of nodes for all the rows at a position, which spares working the position out.
  if (reported.fieldNodes.has(info.fieldNodes)) return true;
  if (isNonNullType(info.returnType)) return false;
  reported.fieldNodes.add(info.fieldNodes);

  const keys = responsePathAsArray(info.path).filter((key) => typeof key === "string");
  const position = `${guard.field.coordinate} ${keys.join(".")}`;
  return reported.positions.size === reported.positions.add(position).size;
}
