// Where a gateway cannot be sure that a root field reaches its subschema, it asks the field's policies itself. It hands
// each "yes" to the subschema, which would ask the same again. The context is all that the two calls share.

import type { GraphQLResolveInfo } from "graphql";
import { isSamePolicy, type AnyPolicyInput, type NamedPolicy } from "../../decide/policy.js";
import type { Resolver } from "../../enforce/guard.js";
import { andThen, attempt } from "../../util/maybe-promise.js";
import { privateField } from "../../util/private-field.js";
import { isSameValue } from "../../util/same-value.js";

interface Answer {
  readonly policy: NamedPolicy;
  readonly input: AnyPolicyInput;
}

const byContext = privateField<Answer[]>();

/** Notes that a plain policy of a root field agreed at the gateway. */
export function keepAnswers(policy: NamedPolicy): NamedPolicy {
  const ask: NamedPolicy["ask"] = (input, use) =>
    andThen(policy.ask(input, use), (answer) => {
      if (answer === true && input.info?.path.prev === undefined) answersOf(input.context)?.push({ policy, input });
      return answer;
    });
  return policy.form === "before" ? { ...policy, ask } : policy;
}

/** Keeps the answers of a call for as long as it runs, and no longer. */
export function withAnswers(guarded: Resolver): Resolver {
  return (parent, args, context, info) => {
    if (typeof context !== "object" || context === null) return guarded(parent, args, context, info);
    byContext.set(context, answersOf(context) ?? []);
    return attempt(
      () => guarded(parent, args, context, info),
      (result) => {
        forget(context, info);
        return result;
      },
      (error) => {
        forget(context, info);
        throw error;
      },
    );
  };
}

/** Whether a gateway, in a call that is still running, has put this very question to the policy. Each answer serves once. */
export function takeGatewayAnswer(policy: NamedPolicy, { context, info, args, value }: AnyPolicyInput): boolean {
  const answers = answersOf(context) ?? [];
  const index = answers.findIndex(
    ({ input, ...answer }) =>
      isSamePolicy(answer.policy, policy) &&
      input.info?.schema !== info?.schema &&
      input.info?.operation.operation === info?.operation.operation &&
      input.info?.fieldName === info?.fieldName &&
      isSameValue([input.args, input.value], [args, value]),
  );
  return index !== -1 && answers.splice(index, 1).length > 0;
}

function answersOf(context: unknown): Answer[] | undefined {
  return typeof context === "object" && context !== null ? byContext.get(context) : undefined;
}

function forget(context: object, info: GraphQLResolveInfo): void {
  byContext.set(
    context,
    (answersOf(context) ?? []).filter(({ input }) => input.info !== info),
  );
}
