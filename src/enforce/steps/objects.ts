import { getNamedType, isAbstractType } from "graphql";
import { ALLOWED, isDenial, type Decision } from "../../decide/decision.js";
import type { DenialReason } from "../../decide/denial.js";
import type { FieldRules } from "../../rules/model.js";
import { refusedItemOf } from "../../rules/object-rules.js";
import { listDepth } from "../../util/list-depth.js";
import { andThen, attempt, type MaybePromise } from "../../util/maybe-promise.js";
import { askAboutObject } from "../ask-policy.js";
import { decideRules } from "../decide-in-operation.js";
import type { Call, MaybeDenied, Step } from "../guard.js";
import { DROPPED, isPresent, mapItems, toError } from "../lists.js";
import { decisionsByType, typeNameOf } from "./item-types.js";
import { passedObjects } from "./parent.js";

/** Gives undefined for an object that passes, else its denial, or the error that `resolveType` threw. */
type Check = (object: unknown) => MaybePromise<DenialReason | Error | undefined>;

/** Asks the `object` policies about each object in the result. A list loses those that are refused. */
export function objectsStep({ field, objects }: FieldRules): Step {
  if (objects === undefined) return () => undefined;
  const type = getNamedType(field.type);
  const depth = listDepth(field.type);
  const refusedItem = refusedItemOf(field);

  function checkAll(call: Call, check: Check): MaybeDenied {
    let denial: DenialReason | undefined;
    const replace = (object: unknown, outcome: DenialReason | Error | undefined): unknown => {
      if (!isDenial(outcome)) return outcome ?? object;
      if (outcome.isError) denial ??= outcome;
      else if (depth === 0 || refusedItem === "denial") denial ??= outcome.ofOneObject();
      return refusedItem === "null" ? null : DROPPED;
    };
    const checkOne = (object: unknown): unknown => {
      const outcome = check(object);
      return outcome === undefined ? object : andThen(outcome, (settled) => replace(object, settled));
    };
    return andThen(depth === 0 ? checkOne(call.result) : mapItems(call.result, depth, checkOne), (kept) => {
      call.result = kept;
      return denial;
    });
  }

  return (call) => {
    if (!isPresent(call.result)) return undefined;
    if (isAbstractType(type)) return checkAll(call, checkByType(call));
    return andThen(decideRules(call.guard, call.operation, objects.get(type.name) ?? []), (decision) =>
      decision === ALLOWED ? undefined : checkAll(call, checkAs(call, type.name, decision)),
    );
  };
}

function checkAs(call: Call, typeName: string, decision: Decision): (object: unknown) => MaybeDenied {
  const site = { typeName, dataMemo: call.operation.dataMemo(call.info, "result") };
  const check = (object: unknown): MaybeDenied => askAboutObject(decision, object, call.context, site);
  const passed = passedObjects(call, typeName);
  if (passed === undefined) return check;
  return (object) => andThen(check(object), (reason) => reason ?? void passed.add(object));
}

function checkByType(call: Call): Check {
  const { objects, items } = call.guard.field;
  const [withholdingOf, decisionOf] = [decisionsByType(call, items), decisionsByType(call, objects)];
  // No policy is asked about an item that a permission withholds. A later step denies it.
  const checkUnlessWithheld = (object: unknown, typeName: string): MaybeDenied =>
    andThen(withholdingOf(typeName), (withheld) =>
      isDenial(withheld)
        ? undefined
        : andThen(decisionOf(typeName), (decision) => checkAs(call, typeName, decision)(object)),
    );
  return (object) =>
    attempt<DenialReason | Error | undefined>(
      () => andThen(typeNameOf(object, call), (name) => (isDenial(name) ? name : checkUnlessWithheld(object, name))),
      (reason) => reason as DenialReason | undefined,
      toError,
    );
}
