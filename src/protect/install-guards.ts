import type { GraphQLSchema } from "graphql";
import type { Guard } from "../enforce/guard.js";
import { guardMetadata, intactGuardsOf, progressOf } from "../enforce/installed-guards.js";
import type { InstalledGuards, Resolvers } from "../enforce/installed-guards.js";
import type { Settings } from "../enforce/settings.js";
import { installReferenceGuards } from "../interop/federation/install-reference-guards.js";
import { findListsNulledByDenial } from "../interop/graphql-16/whole-lists.js";
import { pruningReader } from "../interop/stitching/prune-selection.js";
import { holdResolvers } from "../interop/wrappers/resolver-accessors.js";
import { hasApolloMark } from "../interop/wrappers/tracers.js";
import { undecorated } from "../rules/decoration.js";
import type { FieldRules, RuleModel } from "../rules/model.js";
import { askedOnReturn } from "./asked-on-return.js";
import type { GuardsByField } from "./choose-guards.js";
import { wrapResolvers, type Target } from "./wrap-resolvers.js";

const NONE: readonly never[] = [];

/** Wraps the resolvers of a schema, in place, in the guards that were chosen for them. */
export function installGuards(
  schema: GraphQLSchema,
  model: RuleModel,
  ofSchema: Settings | undefined,
  chosen: GuardsByField,
): void {
  const guardsFor = (rules: FieldRules): readonly Guard[] => chosen.get(rules)?.guards ?? NONE;
  const anyGuarded = model.fields.find((rules) => guardsFor(rules).length > 0);
  const anyGuard = anyGuarded && guardsFor(anyGuarded)[0];
  const nulledLists = findListsNulledByDenial(schema, model, guardsFor);
  const pruningOf = pruningReader(schema, chosen);
  const site = { schema, isAskedOnReturn: askedOnReturn(model, chosen), hasApolloWrapped: hasApolloMark(schema) };

  for (const rules of anyGuard === undefined ? [] : model.fields) {
    const { field } = rules;
    const { guards, upstream } = chosen.get(rules) ?? { guards: NONE };
    const awaitsWholeList = nulledLists.has(field);
    const pruning = pruningOf(rules);
    if (guards.length === 0 && !awaitsWholeList && pruning === undefined) continue;

    const settings = (guards[0]?.settings ?? ofSchema ?? anyGuard?.settings) as Settings;
    const intact = intactGuardsOf(field);
    // Where the field is delegated, the guards that its metadata tells of are the subschema's own.
    const displaced = upstream === undefined ? guardMetadata.of(field).installed : undefined;
    const superseded = intact?.supersedes ?? (displaced ? [...displaced.supersedes, displaced] : NONE);
    const { resolve, subscribe } = intact?.unguarded ?? field;
    const declarations = model.declarations.elements.get(field);

    const target = { site, guards, upstream, rules, declarations, settings, awaitsWholeList, pruning };
    // The model has read these decorations. One on a default resolver stays, and checks by itself.
    install(target, { resolve: undecorated(resolve), subscribe: undecorated(subscribe) }, superseded);
    model.declarations.replaceElement(field, rules.field);
    installReferenceGuards(rules, guards);
  }
  progressOf(schema).hasAllGuards = true;
}

function install(target: Target, unguarded: Resolvers, supersedes: readonly InstalledGuards[]): void {
  const installed = wrapResolvers(target, unguarded, supersedes);
  guardMetadata.set(target.rules.field, { installed, declarations: target.declarations });
  holdResolvers(target.site, target.rules, installed.guarded, (key, assigned) => {
    install(target, { ...unguarded, [key]: assigned }, [...supersedes, installed]);
  });
}
