// The model's executor. It is synchronous and never stops early, so it finds everything that any order of
// execution could run or report.
import { argumentRules, fieldRules, liveRules, objectRules, takesLiveRules, withholdingRules } from "./access.js";
import { holds, permissionsOf, type PlacedRule } from "./access.js";
import { emptyStore, isList, isNonNull, itemType, named, namedType, possibleTypes } from "./description.js";
import type { Caller, Composite, Field, Operation, Schema, Selection, TypeRef } from "./description.js";
import { coerceFields, rulesOfSent, substitute } from "./inputs.js";
import { faultReason, isFault, ofInput, Questions } from "./questions.js";
import { fingerprint, resolverFails, resultOf, standInOf, visibleResult, type Row } from "./world.js";

type FieldSelection = Extract<Selection, { kind: "field" }>;

/** Paths are spelt `/posts/0/title`; the root is the empty string. */
export interface Failure {
  path: string;
  /** The error must have one of these reasons. */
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
  /** How often each question may be put to a policy. */
  policies: Map<string, number>;
  /** The field at each path. */
  coordinates: Map<string, string>;
  /** The denials that a stand-in answers, by path. */
  standIns: Map<string, string[]>;
  /** The paths of the guarded fields that were let through, each with the held permissions that its own rules name. */
  allowed: Map<string, string[]>;
  /** Whether the order of a field's rules, which is not promised, decides between an error and a stand-in. */
  isAmbiguous: boolean;
  /** What the case exercised. */
  events: Set<string>;
}

export const ownErrorReason = "RESOLVER_FAILED";

/** Stands for a value that failed, until a nullable position takes it. */
const failed = Symbol("failed");

export function predict(
  schema: Schema,
  operation: Operation,
  caller: Caller,
  rootId: number,
  store = emptyStore,
): Prediction {
  const failures: Failure[] = [];
  const resolvers = new Map<string, string>();
  const coordinates = new Map<string, string>();
  const standIns = new Map<string, string[]>();
  const allowed = new Map<string, string[]>();
  const lists = new Set<string>();
  let isAmbiguous = false;
  const root = { type: operation.root, id: rootId };
  const questions = new Questions(schema, caller, root);
  const { events } = questions;

  function collect(type: Composite, selections: Selection[]): FieldSelection[] {
    return selections.flatMap((selection) => {
      if (selection.conditions.some((one) => substitute(operation, one.if) === (one.directive === "skip"))) return [];
      if (selection.kind === "field") return [selection];
      const fragment = selection.kind === "spread" ? named(operation.fragments, selection.name)! : selection;
      const applies = !fragment.on || possibleTypes(schema, fragment.on).includes(type);
      return applies ? collect(type, fragment.selections) : [];
    });
  }

  function fail(failure: Failure) {
    failures.push(failure);
    if (failure.reasons.some(isFault)) events.add("fault");
    if (failure.nulls !== failure.path) events.add("null bubbles");
    return failed;
  }

  /** Why the caller may have no object of this type from a union or interface. */
  const withholding = (row: Row) =>
    questions.decide(withholdingRules(schema, named(schema.composites, row.type)!, "withheld item")).reasons;

  /** What object policies leave of a result. Adds to `reasons` if they deny all of it. */
  function judgeObjects(field: Field, result: unknown, reasons: string[]): unknown {
    function refusals(value: any) {
      if (value === null || typeof value !== "object") return [];
      const rules = objectRules(schema, named(schema.composites, value.type)!);
      if (rules.length === 0 || withholdingOfItem(field, value).length > 0) return [];
      const decision = questions.decide(rules);
      return decision.reasons.length > 0 ? decision.reasons : questions.ask(decision.pending, "object", value, value);
    }
    if (!Array.isArray(result)) {
      reasons.push(...refusals(result));
      if (reasons.length > 0) events.add("denied object");
      return result;
    }
    return result.flatMap((item) => {
      if (Array.isArray(item)) return [judgeObjects(field, item, reasons)];
      const refused = refusals(item);
      if (refused.length === 0) return [item];
      const keepsPositions = field.name === "nodes";
      const cannotBeNull = keepsPositions && isNonNull(itemType(field.type));
      reasons.push(...refused.filter((reason) => cannotBeNull || isFault(reason)));
      events.add(keepsPositions ? "object kept its position" : "dropped object");
      return keepsPositions ? [null] : [];
    });
  }

  /** Why the caller may not have an object that a field of a union or interface returns. */
  const withholdingOfItem = (field: Field, value: any) =>
    value?.type === undefined || value.type === namedType(field.type) ? [] : withholding(value);

  /** Answers a denied field with its stand-in, or else fails. */
  function denyField(parent: Row, field: Field, sentRules: PlacedRule[], failure: Failure) {
    const { path, reasons } = failure;
    const gives = schema.whenDenied?.find((one) => one.typeName === parent.type && one.fieldName === field.name)?.gives;
    const replaceable = reasons.filter((reason) => !isFault(reason) && !reason.includes(ofInput));
    if (gives === undefined || replaceable.length === 0) return fail(failure);
    isAmbiguous ||= reasons.some(isFault) || sentRules.some((rule) => rule.policy ?? rule.orPolicy);
    if (replaceable.length < reasons.length)
      return fail({ ...failure, reasons: reasons.filter((one) => !replaceable.includes(one)) });
    const value = gives === "null" ? null : standInOf(schema, parent, field);
    const refusals: string[] = [];
    const kept = value === undefined ? undefined : judgeObjects(field, value, refusals);
    if (refusals.length === 0) refusals.push(...withholdingOfItem(field, kept));
    // With "once", a row whose stand-in fails may find that its error has been given.
    isAmbiguous ||= failure.group !== undefined && (kept === undefined || refusals.length > 0);
    if (kept === undefined || refusals.length > 0)
      return fail({ ...failure, reasons: [...reasons, ...refusals.filter(isFault)] });
    events.add(`stand-in of ${gives}`);
    standIns.set(path, reasons);
    return kept;
  }

  /** Checks the rules and calls the resolver: gives its result, or fails. */
  function resolve(parent: Row, type: Composite, field: Field, sent: any, path: string, nulls: string) {
    if (field.type.includes(`${namedType(field.type)}!]`) && possibleTypes(schema, namedType(field.type)).length > 0) {
      lists.add(path);
    }
    coordinates.set(path, `${type.name}.${field.name}`);
    const rules = fieldRules(schema, type, field);
    const held = rules.flatMap(permissionsOf).filter((permission) => holds(caller, permission));
    for (const { name, type: sentType } of field.args.filter((argument) => argument.name in sent)) {
      rules.push(...rulesOfSent(schema, argumentRules(schema, type, field, name), sentType, sent[name]));
    }
    if (takesLiveRules(schema, type, field)) {
      if (store.answers === "throws" || store.answers === "rejects") {
        events.add("store of live rules failed");
        return fail({ path, nulls, reasons: [faultReason] });
      }
      rules.push(...liveRules(schema, store, type, field));
    }
    const deny = (failure: Failure) =>
      denyField(
        parent,
        field,
        rules.filter(({ value }) => value !== undefined),
        failure,
      );
    const { reasons, pending } = questions.decide(rules);
    if (reasons.length > 0) {
      const shared = schema.reportDenials === "once" && !isNonNull(field.type) && !reasons.some(isFault);
      const group = shared ? `${path.replace(/\/\d+/g, "")} ${type.name}` : undefined;
      if (shared && failures.some((failure) => failure.group === group)) events.add("reported once");
      return deny({ path, nulls, group, reasons });
    }

    function filter(list: unknown, argument?: string): unknown {
      if (!Array.isArray(list)) return list;
      const filters = pending.filter(({ rule }) => rule.argument === argument);
      const kept = list.filter((item) => {
        const refused =
          item === null || Array.isArray(item) ? [] : questions.ask(filters, "filter", path, parent, item);
        reasons.push(...refused.filter(isFault));
        return refused.length === 0;
      });
      if (kept.length < list.length) events.add(argument ? "filtered argument" : "filtered result");
      return kept.map((item) => filter(item, argument));
    }

    const args = coerceFields(schema, field.args, sent);
    reasons.push(...questions.ask(pending, "before", path, parent, args));
    if (reasons.length > 0) return deny({ path, nulls, reasons });
    for (const name of Object.keys(args)) args[name] = filter(args[name], name);
    if (reasons.length > 0) return deny({ path, nulls, reasons });
    resolvers.set(path, fingerprint(args));
    if (resolverFails(parent, field)) return fail({ path, nulls, reasons: [ownErrorReason] });
    const returned = namedType(field.type);
    if (field.resolver === "iterator" && possibleTypes(schema, returned).length > 0) events.add("iterator of objects");
    let result = judgeObjects(field, resultOf(schema, parent, field), reasons);
    if (reasons.length === 0) result = filter(result);
    if (reasons.length === 0 && result !== null) {
      reasons.push(...questions.ask(pending, "after", path, parent, visibleResult(field, result)));
    }
    if (reasons.length === 0) {
      reasons.push(...withholdingOfItem(field, result));
      if (reasons.some((reason) => reason.includes(" by "))) events.add("withheld by a caller policy");
    }
    if (reasons.length > 0) return deny({ path, nulls, reasons });
    if (rules.length > 0) events.add("allow");
    if (rules.length > 0) allowed.set(path, held);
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
      const items = value.map((item: unknown, index: number) => {
        const at = `${path}/${index}`;
        return fill(itemType(type), at, nulls, (inner) => complete(itemType(type), item, selections, at, inner));
      });
      return items.includes(failed) ? failed : items;
    }
    if (typeof value !== "object") {
      return named(schema.enums, namedType(type))?.values.find(({ internal }) => internal === value)!.name ?? value;
    }
    const reasons = value.type === namedType(type) ? [] : withholding(value);
    if (reasons.some((reason) => reason.includes(" by "))) events.add("withheld by a caller policy");
    return reasons.length > 0 ? fail({ path, nulls, reasons }) : completeObject(value, selections, path, nulls);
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

  const data = completeObject(root, operation.selections, "", "");
  if ([...lists].some((path) => resolvers.has(path) || standIns.has(path))) events.add("list of non-null objects");
  const policies = questions.allowed;
  return {
    data: data === failed ? null : data,
    failures,
    resolvers,
    policies,
    coordinates,
    standIns,
    allowed,
    isAmbiguous,
    events,
  };
}
