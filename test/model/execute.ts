// The model's executor. It is synchronous and never stops early, so it finds everything that any order of
// execution could run or report.
import { argumentRules, decide, fieldRules, holds, isAnonymous, isBroken } from "./access.js";
import { permissionsOf, withholdingRules, type PlacedRule } from "./access.js";
import { isList, isNonNull, itemType, named, namedType, possibleTypes } from "./description.js";
import type { Caller, Composite, Field, Operation, Policy, Schema, Selection, TypeRef } from "./description.js";
import { coerceFields, rulesWithin, substitute } from "./inputs.js";
import { answerOf, askedByPolicies, fingerprint, resolverFails, resultOf, visibleResult, type Row } from "./world.js";

type FieldSelection = Extract<Selection, { kind: "field" }>;

/** Paths are spelt `/posts/0/title`; the root is the empty string. */
export interface Failure {
  path: string;
  /** The error must be one of these: a code, then the permissions of a denial. */
  reasons: string[];
  /** The nearest nullable position. */
  nulls: string;
  /** Failures with the same group share one error. */
  group?: string;
}

export interface Prediction {
  data: unknown;
  failures: Failure[];
  /** The arguments of each resolver that may run, by path. */
  resolvers: Map<string, string>;
  /** A path and a name for each policy that may be asked. */
  policies: Set<string>;
  /** What the case exercised. */
  events: Set<string>;
}

export const faultReason = "INTERNAL_SERVER_ERROR";
export const ownErrorReason = "RESOLVER_FAILED";

/** Stands for a value that failed, until a nullable position takes it. */
const failed = Symbol("failed");

export function predict(schema: Schema, operation: Operation, caller: Caller, rootId: number): Prediction {
  const failures: Failure[] = [];
  const resolvers = new Map<string, string>();
  const policies = new Set<string>();
  const events = new Set<string>();

  function collect(type: Composite, selections: Selection[]): FieldSelection[] {
    return selections.flatMap((selection) => {
      if (selection.conditions.some((one) => substitute(operation, one.if) === (one.directive === "skip"))) return [];
      if (selection.kind === "field") return [selection];
      const fragment = selection.kind === "spread" ? named(operation.fragments, selection.name)! : selection;
      const applies = !fragment.on || possibleTypes(schema, fragment.on).includes(type);
      return applies ? collect(type, fragment.selections) : [];
    });
  }

  function denial(rule: PlacedRule) {
    if (isBroken(caller)) return faultReason;
    events.add("deny").add(`denied by ${rule.placement}`);
    if (rule.spelling) events.add(`denied by ${rule.spelling}`);
    return [isAnonymous(caller) ? "UNAUTHENTICATED" : "FORBIDDEN", ...permissionsOf(rule).toSorted()].join(" ");
  }

  function fail(failure: Failure) {
    failures.push(failure);
    if (failure.reasons.includes(faultReason)) events.add("fault");
    if (failure.nulls !== failure.path) events.add("null bubbles");
    return failed;
  }

  /** Checks the rules and calls the resolver: gives its result, or fails. */
  function resolve(parent: Row, type: Composite, field: Field, sent: any, path: string, nulls: string) {
    const rules = fieldRules(schema, type, field);
    for (const { name, type: argumentType } of field.args.filter((argument) => argument.name in sent)) {
      rules.push(...argumentRules(schema, type, field, name), ...rulesWithin(schema, argumentType, sent[name]));
    }
    const decision = decide(rules, caller);
    if (rules.length > 0) events.add("decision");
    if (decision.failed.length > 0) {
      const shared = schema.reportDenials === "once" && !isNonNull(field.type) && !isBroken(caller);
      const group = shared ? `${path.replace(/\/\d+/g, "")} ${type.name}` : undefined;
      if (shared && failures.some((failure) => failure.group === group)) events.add("reported once");
      return fail({ path, nulls, group, reasons: decision.failed.map(denial) });
    }

    const reasons: string[] = [];
    const pending = (form: Policy["form"]) =>
      decision.pending.filter(({ policy }) => named(schema.policies, policy)!.form === form);
    function agrees(policy: string, subject: unknown) {
      policies.add(`${path} ${policy}`);
      const answer = answerOf(policy, parent, subject, holds(caller, askedByPolicies));
      if (answer === "throws") reasons.push(faultReason);
      return answer === true || answer === "throws";
    }
    function ask(form: "before" | "after", subject: unknown) {
      for (const { policy, rule } of pending(form).filter(({ policy }) => !agrees(policy, subject))) {
        events.add(`refused ${form}`).add(policy === rule.orPolicy ? "refused by orPolicy" : "refused by policy");
        reasons.push(denial(rule));
      }
    }
    function filter(list: unknown, argument?: string): unknown {
      const filters = pending("filter").filter(({ rule }) => rule.argument === argument);
      if (!Array.isArray(list)) return list;
      const keeps = (item: unknown) =>
        item === null || Array.isArray(item) || filters.filter(({ policy }) => !agrees(policy, item)).length === 0;
      const kept = list.filter(keeps);
      if (kept.length < list.length) events.add(argument ? "filtered argument" : "filtered result");
      return kept.map((item) => filter(item, argument));
    }

    const args = coerceFields(schema, field.args, sent);
    ask("before", args);
    if (reasons.length > 0) return fail({ path, nulls, reasons });
    for (const name of Object.keys(args)) args[name] = filter(args[name], name);
    if (reasons.length > 0) return fail({ path, nulls, reasons });
    resolvers.set(path, fingerprint(args));
    if (resolverFails(parent, field)) return fail({ path, nulls, reasons: [ownErrorReason] });
    const result = filter(resultOf(schema, parent, field));
    if (reasons.length === 0 && result !== null) ask("after", visibleResult(field, result));
    if (reasons.length > 0) return fail({ path, nulls, reasons });
    if (rules.length > 0) events.add("allow");
    return result;
  }

  /** Fills one position of the response. `above` is the nearest nullable position above it. */
  function fill(type: TypeRef, path: string, above: string, produce: (nulls: string) => unknown) {
    const value = produce(isNonNull(type) ? above : path);
    return value === failed && !isNonNull(type) ? null : value;
  }

  function complete(type: TypeRef, value: any, selections: Selection[], path: string, nulls: string): unknown {
    if (value === null || value === failed) return value;
    if (isList(type)) {
      if (type.includes(`${namedType(type)}!`) && selections.length > 0) events.add("list of non-null objects");
      const items = value.map((item: unknown, index: number) => {
        const at = `${path}/${index}`;
        return fill(itemType(type), at, nulls, (inner) => complete(itemType(type), item, selections, at, inner));
      });
      return items.includes(failed) ? failed : items;
    }
    if (typeof value !== "object") {
      return named(schema.enums, namedType(type))?.values.find(({ internal }) => internal === value)!.name ?? value;
    }
    if (value.type !== namedType(type)) {
      const rules = withholdingRules(schema, named(schema.composites, value.type)!, "withheld item");
      const reasons = decide(rules, caller).failed.map(denial);
      if (rules.length > 0) events.add("decision");
      if (reasons.length > 0) return fail({ path, nulls, reasons });
    }
    return completeObject(value, selections, path, nulls);
  }

  function completeObject(parent: Row, selections: Selection[], path: string, nulls: string) {
    const type = named(schema.composites, parent.type)!;
    const selected = collect(type, selections);
    const data: Record<string, unknown> = {};
    for (const { key, name, args } of selected) {
      if (key in data) continue;
      if (name === "__typename") {
        data[key] = type.name;
        continue;
      }
      const field = named(type.fields, name)!;
      const merged = selected.filter((other) => other.key === key).flatMap((other) => other.selections);
      const at = `${path}/${key}`;
      data[key] = fill(field.type, at, nulls, (inner) => {
        const result = resolve(parent, type, field, substitute(operation, args), at, inner);
        return complete(field.type, result, merged, at, inner);
      });
      // Mutations run one after another, so here the order is known.
      if (data[key] === failed && type.name === "Mutation") break;
    }
    return Object.values(data).includes(failed) ? failed : data;
  }

  const data = completeObject({ type: operation.root, id: rootId }, operation.selections, "", "");
  return { data: data === failed ? null : data, failures, resolvers, policies, events };
}
