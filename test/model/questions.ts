// What the model's executor asks about one caller during one operation, and the answers that it gets.
import { decide, holds, isAnonymous, isBroken, permissionsOf, type PlacedRule } from "./access.js";
import { formOf, named, type Caller, type Policy, type Schema } from "./description.js";
import { answerOf, askedByPolicies, fingerprint, isLoaded, type Row } from "./world.js";

export const faultReason = "INTERNAL_SERVER_ERROR";

/** A reason is a code, the permissions that a denial lists, and "by" with the policy that refused or failed. */
export const withPolicy = (reason: string, policy?: string) => (policy ? `${reason} by ${policy}` : reason);
/** Marks the reason of a refused input. Nobody is told that in so many words. */
export const ofInput = " of an input";
export const toldToHook = (reason: string) => reason.replace(ofInput, "");
export const toldToClient = (reason: string) => toldToHook(reason).split(" by ")[0]!;
export const isFault = (reason: string) => reason.startsWith(faultReason);

/** Tells one asking of a policy from all others. `at` is a path, or an object for the policies that see no path. */
export const questionOf = (policy: string, at: string | Row, value?: unknown) =>
  `${typeof at === "string" ? at : `${at.type} ${at.id}`} ${policy} ${fingerprint(value)}`;

export const needsLoaded = (schema: Schema, { form }: Policy) => schema.hasNeeds && ["before", "object"].includes(form);

export type Pending = ReturnType<typeof decide>["pending"];

export class Questions {
  /** How often each question may be asked. */
  readonly allowed = new Map<string, number>();
  /** What the case exercised. */
  readonly events = new Set<string>();

  constructor(
    private readonly schema: Schema,
    private readonly caller: Caller,
    private readonly root: Row,
  ) {
    // A guard may ask these ahead of need, to learn whether a list can be nulled.
    for (const { name, form } of schema.policies) if (form === "caller") this.allowed.set(questionOf(name, root), 1);
  }

  /** The reasons for which the caller fails some rules whatever the data, and the policies that are left to ask. */
  decide(rules: PlacedRule[]) {
    const { failed, pending } = decide(rules, this.caller);
    if (rules.length > 0) this.events.add("decision");
    if (failed.length > 0) return { reasons: failed.map((rule) => this.denial(rule)), pending };
    return { reasons: this.ask(pending, "caller", this.root, this.root), pending };
  }

  /** Asks every pending policy of one form, and gives a reason for each that refuses or throws. */
  ask(pending: Pending, form: Policy["form"], at: string | Row, parent: Row, subject?: unknown) {
    return pending.flatMap(({ policy, rule }) => {
      if (formOf(this.schema, policy) !== form) return [];
      if (needsLoaded(this.schema, named(this.schema.policies, policy)!) && !isLoaded(parent)) {
        this.events.add("needed property missing");
        return withPolicy(faultReason, policy);
      }
      const value = form === "caller" ? undefined : rule.value;
      const question = questionOf(policy, at, value);
      if (form !== "caller") this.allowed.set(question, (this.allowed.get(question) ?? 0) + 1);
      const answer = answerOf(policy, parent, [subject, value], holds(this.caller, askedByPolicies));
      if (answer === true) return [];
      if (answer === "throws") return withPolicy(faultReason, policy);
      if (value !== undefined) this.events.add("refused value");
      this.events.add(`refused ${form}`);
      if (form === "filter") return withPolicy("dropped", policy);
      this.events.add(policy === rule.orPolicy ? "refused by orPolicy" : "refused by policy");
      return withPolicy(this.denial(rule), policy);
    });
  }

  private denial(rule: PlacedRule) {
    if (isBroken(this.caller)) return faultReason;
    this.events.add("deny").add(`denied by ${rule.placement}`);
    if (rule.spelling) this.events.add(`denied by ${rule.spelling}`);
    const code = isAnonymous(this.caller) ? "UNAUTHENTICATED" : "FORBIDDEN";
    return [code, ...permissionsOf(rule).toSorted()].join(" ") + (rule.value === undefined ? "" : ofInput);
  }
}
