import { getNamedType, isEnumType, isInputObjectType, isInterfaceType } from "graphql";
import type { GraphQLNamedType, GraphQLSchema } from "graphql";
import type { Guard } from "../../enforce/guard.js";
import { guardsOf, settingsOf } from "../../enforce/installed-guards.js";
import type { Settings } from "../../enforce/settings.js";
import { ownTypes, type DeclarationTable, type Field } from "../../rules/declarations.js";
import type { InputMember, InputTypeRules } from "../../rules/input-rules.js";
import { liveRulesOf, type LiveRuleSnapshot, type LiveRuleSource } from "../../rules/live-rules.js";
import { modelOf } from "../../rules/kept-model.js";
import { type FieldRules } from "../../rules/model.js";
import { includesRules } from "../../rules/rule.js";
import { append } from "../../util/append.js";
import { ViewRules } from "./view-rules.js";
import { entityOf, type Input } from "./elements.js";

/** A field that is eligible for live rules. Its guard may know it from an earlier copy of the schema. */
export interface EligibleField {
  readonly field: Field;
  readonly guard: Guard;
}

export interface SchemaViewRules {
  readonly declared: ViewRules;
  readonly eligible: ReadonlyMap<LiveRuleSource, readonly EligibleField[]>;
}

/** Finds the rules that can hide each element of a plain or a protected schema. */
export function readViewRules(schema: GraphQLSchema): SchemaViewRules {
  const model = modelOf(schema);
  const viewRules = new ViewRules();
  const eligible = new Map<LiveRuleSource, EligibleField[]>();
  const addInputs = inputReader(viewRules);

  for (const declared of model.fields) {
    const { field } = declared;
    const guards = guardsOf(field);
    const enforced = guards.flatMap((guard) => guard.field.rules);
    const unenforced = declared.rules.filter((rule) => !includesRules(enforced, [rule]));
    if (unenforced.length > 0) viewRules.add(field, unenforced, undefined);

    const sources: readonly Source[] = guards.length > 0 ? guards : [{ field: declared }];
    for (const { field: rules, settings, standIn } of sources) {
      // A field with a stand-in can be used by whoever can get its object.
      const hiding =
        standIn === undefined ? rules.rules : rules.rules.filter((rule) => rules.withholdingParent.includes(rule));
      if (settings !== undefined) viewRules.add(field, hiding, settings);
      for (const { type, own } of rules.references) {
        viewRules.add(entityOf(type), own, settings);
      }
    }
    if (sources.some((source) => source.field.inputs.length > 0)) addInputs(field, sources);
    for (const guard of guards) if (guard.liveRules) append(eligible, guard.liveRules, { field, guard });
  }
  addUnimplemented(viewRules, schema, model.declarations);
  return { declared: viewRules, eligible };
}

export function readLiveViewRules(fields: readonly EligibleField[], snapshot: LiveRuleSnapshot): ViewRules {
  const viewRules = new ViewRules();
  for (const { field, guard } of fields) {
    const rules = liveRulesOf(snapshot, guard.field);
    if (rules.length > 0 && guard.standIn === undefined) viewRules.add(field, rules, guard.settings);
  }
  return viewRules;
}

interface Source {
  readonly field: FieldRules;
  readonly settings?: Settings;
  readonly standIn?: Guard["standIn"];
}

// Fields that were protected apart can share an input type and decide its rules differently: each is a way to it.
function inputReader(viewRules: ViewRules): (field: Field, sources: readonly Source[]) => void {
  const ids = new Map<object | undefined, number>();
  const idOf = (key: object | undefined): number => ids.get(key) ?? ids.set(key, ids.size).size - 1;
  const seen = new Set<string>();

  return (field, sources) => {
    const way = sources.map(({ settings }) => idOf(settings)).join();
    for (const { field: rules, settings } of sources) {
      const pending: [readonly InputMember[], readonly Input[]][] = [[rules.inputs, field.args]];
      const enter = (inner: InputTypeRules, type: GraphQLNamedType): void => {
        const visit = `${way} ${idOf(settings)} ${idOf(inner)} ${type.name}`;
        if (seen.has(visit)) return;
        seen.add(visit);
        if (isInputObjectType(type)) pending.push([inner.members, Object.values(type.getFields())]);
        for (const { name, rules } of inner.values ?? []) {
          const value = isEnumType(type) ? type.getValue(name) : undefined;
          if (value) viewRules.add(value, rules, settings, way);
        }
      };
      // By name, as the guard finds what was sent.
      for (const [members, inputs] of pending) {
        for (const { definition, rules, inner } of members) {
          const input = inputs.find(({ name }) => name === definition.name);
          if (input) viewRules.add(input, rules, settings, way);
          if (input && inner) enter(inner, getNamedType(input.type));
        }
      }
    }
  };
}

// Any other interface follows its implementations, whose guards have its rules.
function addUnimplemented(viewRules: ViewRules, schema: GraphQLSchema, table: DeclarationTable): void {
  for (const type of ownTypes(schema).filter(isInterfaceType)) {
    if (schema.getPossibleTypes(type).length > 0) continue;
    const fields = Object.values<Field>(type.getFields());
    for (const element of [type, ...fields, ...fields.flatMap(({ args }) => args)]) {
      viewRules.add(element, table.rulesAt(element), settingsOf(schema));
    }
  }
}
