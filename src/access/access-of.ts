import type { GraphQLResolveInfo, GraphQLSchema } from "graphql";
import type { Caller } from "../decide/caller.js";
import { findDenial } from "../decide/decision.js";
import type { DenialReason } from "../decide/denial.js";
import type { Settings } from "../enforce/settings.js";
import { ruleInCode } from "../rules/parse-rule.js";
import { nameProblem, type PermissionName } from "../rules/permission-name.js";
import type { DeclaredRule } from "../rules/rule.js";
import { describeValue } from "../util/describe-value.js";
import { allOf } from "../util/maybe-promise.js";
import { allows, type AllowsOptions } from "./allows.js";
import { denialErrorFor, opensStream, questionOf } from "./question.js";
import { schemaAccessOf } from "./schema-access.js";

/** What the caller of one operation may do. */
export interface Access {
  /** Whether the caller holds a permission. Throws an `INTERNAL_SERVER_ERROR` denial if `authorities` failed. */
  readonly can: (name: PermissionName) => boolean;
  /** The schema's permissions that the caller holds, sorted. Throws as `can` does. */
  readonly permissions: () => PermissionName[];
  /**
   * Whether the guard would let the resolver of `"Type.field"` run. It runs no resolver and reports no denial.
   * Rejects with a `TypeError` if the schema has no such field or argument.
   */
  readonly allows: (coordinate: string, options?: AllowsOptions) => Promise<boolean>;
  /** Unless the caller holds the permission, throws the denial that a rule on the current field would give. */
  readonly require: (name: PermissionName) => void;
}

/**
 * Tells a resolver what its caller may do, from the same authorities and rules that the guards use.
 * Outside a resolver, pass the protected schema in place of `info`. Rejects with a `TypeError` if given neither.
 *
 * @example
 * const viewerCanEdit = async (post, _args, context, info) =>
 *   (await accessOf(context, info)).allows("Mutation.editPost", { args: { id: post.id } });
 */
export async function accessOf(context: unknown, info: GraphQLResolveInfo | GraphQLSchema): Promise<Access> {
  const question = questionOf("accessOf", context, info);
  const schema = schemaAccessOf(question.schema);
  const everySettings = schema.settingsAt(question.field);
  const callers = await allOf(everySettings.map(({ operations }) => operations.of(context, question.info).caller()));

  function denialOf(rule: DeclaredRule): { settings: Settings; reason: DenialReason } | undefined {
    for (const settings of schema.deciding(rule.permissions[0] as string, everySettings)) {
      const reason = findDenial([rule], callers[everySettings.indexOf(settings)] as Caller | DenialReason);
      if (reason !== undefined) return { settings, reason };
    }
    return undefined;
  }

  // "No" would pass an outage off as an answer.
  function can(name: string): boolean {
    const denial = denialOf(ruleOf("can", name));
    if (denial?.reason.isError) throw denialErrorFor(question, denial.settings, denial.reason);
    return denial === undefined;
  }

  return {
    can,
    permissions: () => schema.permissions.filter(can),
    allows: (coordinate, options) =>
      allows(coordinate, options, opensStream(question.info) ? questionOf("accessOf", context, info) : question),
    require(name) {
      const denial = denialOf(ruleOf("require", name));
      if (denial !== undefined) throw denialErrorFor(question, denial.settings, denial.reason);
    },
  };
}

function ruleOf(method: string, name: unknown): DeclaredRule {
  if (typeof name !== "string") {
    throw new TypeError(`${method}() expects the name of one permission, but got ${describeValue(name)}.`);
  }
  const problem = nameProblem(name);
  if (problem !== undefined) throw new TypeError(`${method}(): the permission ${JSON.stringify(name)} ${problem}.`);
  return ruleInCode(name, { permissions: [name] });
}
