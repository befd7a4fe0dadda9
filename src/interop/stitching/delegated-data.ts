// What a subschema returns holds only the fields that the client selected, under the client's aliases. With
// `{ id: managerId }`, the client would choose what `parent.id` is. So no policy may decide on such data.

import { isObjectType } from "graphql";
import { MisuseError, type PolicyUse } from "../../decide/denial.js";
import { isSamePolicy, type AnyPolicyInput, type NamedPolicy } from "../../decide/policy.js";
import type { StandIn } from "../../enforce/guard.js";
import { guardsOf, isFullyGuarded } from "../../enforce/installed-guards.js";
import { includesRules } from "../../rules/rule.js";
import { attempt } from "../../util/maybe-promise.js";
import { takeGatewayAnswer } from "./gateway-answers.js";
import { isDelegatedData, sourceOf } from "./delegation.js";

/** Makes a policy fail, with the cure, where it would decide on data from a subschema. */
export function refuseDelegatedData(policy: NamedPolicy): NamedPolicy {
  const { form, ask } = policy;
  if (form === "caller") return policy;
  if (form === "object") {
    return {
      ...policy,
      ask: (input, use, site) =>
        isDelegatedData(input.object)
          ? hasPassedUpstream(input.object, site?.typeName ?? "", policy, use) || refuse()
          : ask(input, use, site),
    };
  }
  // The fields of one row are asked about one after another.
  let ownParent: unknown;
  return {
    ...policy,
    ask(input, use) {
      if (form !== "before" && isDelegatedData(input.item ?? input.result)) refuse();
      if (input.info?.path.prev === undefined && takeGatewayAnswer(policy, input)) return true;
      if (input.parent !== ownParent && isDelegatedData(input.parent)) return askWithoutParent(policy, input, use);
      ownParent = input.parent;
      return ask(input, use);
    },
  };
}

/** Keeps a subschema's data from a `whenDenied` function too. One that reads it fails, and the denial stands. */
export function hideDelegatedParent(standIn: StandIn): StandIn {
  if (standIn === null) return null;
  return (input) =>
    standIn(isDelegatedData(input.parent) ? Object.defineProperty(input, "parent", { get: refuse }) : input);
}

function refuse(): never {
  throw new MisuseError(
    "A policy or a stand-in cannot read data from a subschema, since the client chooses its fields and their names. " +
      "Declare the rule in each subschema, and call protectSchema() on those.",
  );
}

// A policy that reads only the context or the arguments keeps working at a gateway. The start cannot tell which do.
function askWithoutParent({ form, ask }: NamedPolicy, input: AnyPolicyInput, use: PolicyUse): unknown {
  // The subschema has answered already, for the whole list.
  if (form === "filter" && use.rule.origin.place === "argument") refuse();
  let hasReadParent = false;
  const get = (): never => {
    hasReadParent = true;
    refuse();
  };
  return attempt(
    () => ask(Object.defineProperty(input, "parent", { get }), use),
    (answer) => (hasReadParent ? refuse() : answer),
    (error) => {
      if (hasReadParent) refuse();
      throw error;
    },
  );
}

/** Whether the subschema that returned an object has asked this policy about it, where its data is whole. */
function hasPassedUpstream(object: unknown, typeName: string, policy: NamedPolicy, { rule, key }: PolicyUse): boolean {
  const source = sourceOf(object);
  if (source === undefined || source.executor !== undefined || !isFullyGuarded(source.schema)) return false;
  const type = source.transformedSchema.getType(typeName);
  return (isObjectType(type) ? Object.values(type.getFields()) : [])
    .flatMap(guardsOf)
    .some(
      ({ field, settings }) =>
        isSamePolicy(settings.policies.get(rule[key] ?? ""), policy) && includesRules(field.parentRules, [rule]),
    );
}
