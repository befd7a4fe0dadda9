import { responsePathAsArray, type GraphQLResolveInfo } from "graphql";
import type { Caller } from "../decide/caller.js";
import { guardsOf, settingsOf } from "../enforce/installed-guards.js";
import { isDenial } from "../decide/decision.js";
import { DenialReason } from "../decide/denial.js";
import { audit } from "../enforce/denial/report-denial.js";
import type { Guard } from "../enforce/guard.js";
import type { Operation } from "../enforce/operation.js";
import type { Settings } from "../enforce/settings.js";
import type { Field } from "../rules/declarations.js";
import type { Forbidden } from "./errors.js";

/** The caller as each guard in front of this resolver was told of them. Never empty. */
export async function callersOf(context: unknown, info: GraphQLResolveInfo): Promise<Caller[]> {
  const callers: Caller[] = [];
  for (const { operations } of settingsAt(info)) {
    const caller = await operations.of(context, info).caller();
    if (isDenial(caller)) throw new Error("The authorities could not be read.", { cause: caller.cause });
    callers.push(caller);
  }
  return callers;
}

export function operationOf(context: unknown, info: GraphQLResolveInfo): Operation {
  return (settingsAt(info)[0] as Settings).operations.of(context, info);
}

/** Tells the guard's `onDenied` of a denial that came after the field's own rule had passed. */
export function auditDenial({ permissions }: Forbidden, context: unknown, info: GraphQLResolveInfo): void {
  const guard = guardsAt(info).at(-1);
  const rule = guard?.field.rules[0];
  if (guard === undefined || rule === undefined) return;
  const site = { guard, operation: guard.settings.operations.of(context, info), context };
  audit(site, DenialReason.byRule({ ...rule, permissions }, false), responsePathAsArray(info.path));
}

function settingsAt(info: GraphQLResolveInfo): Settings[] {
  const settings = guardsAt(info).map((guard) => guard.settings);
  // Behind middleware the field has no guard of its own, and the schema's has checked the resolver.
  return settings.length > 0 ? settings : [settingsOf(info.schema) as Settings];
}

function guardsAt({ parentType, fieldName }: GraphQLResolveInfo): readonly Guard[] {
  return guardsOf(parentType.getFields()[fieldName] as Field);
}
