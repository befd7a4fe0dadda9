import { getNamedType, getNullableType, isLeafType, isListType } from "graphql";
import { clausesOf, guarantees, type Clause } from "../../../analysis/clauses.js";
import type { FieldRules } from "../../../rules/model.js";
import { append } from "../../../util/append.js";
import { locate, type Finding } from "../../finding.js";
import { namesIn, stemOf, wordSet, wordsOf } from "./names.js";
import { singlesOutField } from "./open-inputs.js";
import type { IsPassedBefore } from "./ways.js";

// As in Hasura's `employee_sum_fields`, Prisma's `EmployeeGroupBy` and PostGraphile's `EmployeeAverageAggregates`.
const SUMMING = wordSet(
  "aggregate aggregates aggregated aggregation aggregations aggregator sum sums avg average min max count counts " +
    "stddev variance var stats statistics totals",
);
const GROUPING = wordSet("group groups grouped");
const FILLERS = wordSet("by fields result results output type selection distinct pop population samp sample");
const COUNTING = wordSet("count total aggregate aggregates aggregated num number");
const COUNT_FILLERS = wordSet("of all get items results records");

const isSumming = (word: string): boolean => SUMMING.has(word) || GROUPING.has(word);

/** The fields that tell of guarded data without being that data: sums and groups of a field, and counts of objects. */
export function aggregateWarnings(fields: readonly FieldRules[], isPassedBefore: IsPassedBefore): Finding[] {
  const fieldsOf = new Map<string, FieldRules[]>();
  for (const each of fields) append(fieldsOf, each.type.name, each);
  const typesByStem = new Map<string, string[]>();
  for (const type of fieldsOf.keys()) append(typesByStem, stemOf(wordsOf(type)), type);
  const types: Types = {
    fieldsOf: (type) => fieldsOf.get(type) ?? [],
    named: (words) => (words.length === 0 ? [] : (typesByStem.get(stemOf(words)) ?? [])),
  };
  const canAvoid = ({ type, rules, parentRules }: FieldRules, clause: Clause): boolean =>
    !guarantees(clausesOf([...rules, ...parentRules]), clause) && !isPassedBefore(type.name, clause);
  return [...openAggregates(fields, types, canAvoid), ...unfilteredCounts(fields, types, canAvoid)];
}

interface Types {
  fieldsOf(type: string): readonly FieldRules[];
  /** The object types that these words name, in the singular or the plural. */
  named(words: readonly string[]): readonly string[];
}

type CanAvoid = (field: FieldRules, clause: Clause) => boolean;

function openAggregates(fields: readonly FieldRules[], types: Types, canAvoid: CanAvoid): Finding[] {
  const guarded = new Map<string, FieldRules[]>();
  for (const each of fields) if (each.rules.length > 0) append(guarded, wordsOf(each.field.name).join(""), each);

  return fields.flatMap((each): Finding[] => {
    const words = wordsOf(each.type.name);
    if (!words.some(isSumming) || each.rules.some(singlesOutField)) return [];
    const summed = summedTypes(each.type.name, types);
    const rulesOf = ({ type, rules }: FieldRules): FieldRules["rules"] => {
      if (summed.length > 0) return summed.includes(type.name) ? rules : [];
      // A name such as `SumFields` does not tell of what, so only a rule on a field of the same name speaks for it.
      return words.some((word) => SUMMING.has(word)) && !wordsOf(type.name).some(isSumming)
        ? rules.filter(singlesOutField)
        : [];
    };
    const source = namesIn(each.field.name)
      .flatMap((name) => guarded.get(name) ?? [])
      .find((field) => clausesOf(rulesOf(field)).some((clause) => canAvoid(each, clause)));
    if (source === undefined) return [];
    const message =
      `This field looks like a sum or group of ${source.coordinate}, and a caller who cannot read that can read it. ` +
      "Give it that field's rule.";
    return [finding("open-aggregate", each, message)];
  });
}

/** What a type such as `EmployeeSumAggregate` sums up. The longest name wins, as `UserGroup` may be a type too. */
function summedTypes(type: string, types: Types): readonly string[] {
  const words = wordsOf(type);
  const isAdded = (word: string): boolean => isSumming(word) || FILLERS.has(word);
  if (!words.some(isSumming)) return [];
  for (let length = Math.min(words.length - 1, 12); length > 0; length--) {
    for (const start of [0, 1]) {
      const added = [...words.slice(0, start), ...words.slice(start + length)];
      const found =
        added.every(isAdded) && added.some(isSumming) ? types.named(words.slice(start, start + length)) : [];
      const sources = found.filter((name) => name !== type && summedTypes(name, types).length === 0);
      if (sources.length > 0) return sources;
    }
  }
  return [];
}

/** An `object` policy is asked about the objects that a resolver returns, and knows nothing of numbers and cursors. */
function unfilteredCounts(fields: readonly FieldRules[], types: Types, canAvoid: CanAvoid): Finding[] {
  if (!fields.some(({ parentRules }) => parentRules.length > 0)) return [];
  return fields.flatMap((each): Finding[] => {
    const isRefusable = (type: string): boolean =>
      clausesOf(types.fieldsOf(type)[0]?.parentRules ?? []).some((clause) => canAvoid(each, clause));
    const node = nodesOfEdges(each, types).find(isRefusable);
    const counted = node ?? countedTypes(each, types).find(isRefusable);
    if (counted === undefined) return [];
    const message =
      (node === undefined
        ? `This field looks like a count or sum of ${counted} objects, which would include those that their policy refuses.`
        : `An edge stays, with its cursor, when the object policy of ${counted} refuses its node.`) +
      ` Leave them out in the query, as allowedRows() does, and then pass --ignore ${each.coordinate}.`;
    return [finding("unfiltered-count", each, message)];
  });
}

function countedTypes({ type, field }: FieldRules, types: Types): readonly string[] {
  const words = wordsOf(field.name);
  const rest = words.filter((word) => !COUNTING.has(word) && !COUNT_FILLERS.has(word));
  const isNumber = isLeafType(getNamedType(field.type));
  // `PostAggregate.count`, and Prisma's `UserCount.posts`.
  const ofType = isNumber && wordsOf(type.name).some((word) => SUMMING.has(word));
  const summed = ofType ? [...types.named(rest), ...summedTypes(type.name, types)] : [];
  if (!words.some((word) => COUNTING.has(word))) return summed;

  // `totalCount` beside any list, `draftsCount` beside `drafts`, and a bare `total` in what is named as a page.
  const isPage = field.name !== "total" || /connection|page|paginat|list|result/i.test(type.name);
  const lists = types
    .fieldsOf(type.name)
    .filter((list) => (rest.length === 0 ? isNumber && isPage : stemOf(wordsOf(list.field.name)) === stemOf(rest)));
  const items = lists.flatMap((list) => [...nodesOfEdges(list, types), ...itemsOf(list)]);
  return [...summed, ...types.named(rest), ...items];
}

function isList({ field }: FieldRules): boolean {
  return isListType(getNullableType(field.type));
}

/** The types with an object policy that a list holds. */
function itemsOf(list: FieldRules): string[] {
  return isList(list) ? [...(list.objects?.keys() ?? [])] : [];
}

function nodesOfEdges(edges: FieldRules, types: Types): string[] {
  if (!isList(edges)) return [];
  const node = types.fieldsOf(getNamedType(edges.field.type).name).find(({ field }) => field.name === "node");
  return [...(node?.objects?.keys() ?? [])];
}

function finding(code: Finding["code"], { coordinate, field }: FieldRules, message: string): Finding {
  return { code, coordinate, message, position: locate(field.astNode?.name) };
}
