import SchemaBuilder, { type SchemaTypes } from "@pothos/core";
import { isEnumType, isInputObjectType, isInterfaceType, isObjectType } from "graphql";
import type { GraphQLNamedType, GraphQLSchema } from "graphql";
import { loadWhatPoliciesRead } from "../../interop/pothos/load-columns.js";
import { guardedCopy } from "../../protect/protect-schema.js";
import { ownTypes } from "../../rules/declarations.js";
import { PermissionConfigError } from "../../rules/problems.js";
import { keepDroppedRules } from "./dropped-interfaces.js";
import { keepingDenials } from "./keep-denials.js";
import { optionsOfValue, PLUGIN_NAME, rulesIn, type BuildOptions } from "./permissions-plugin.js";

type Builder = PothosSchemaTypes.SchemaBuilder<SchemaTypes>;
type Build = (this: Builder, options?: BuildOptions) => GraphQLSchema;

/**
 * Wraps the methods that return a schema. A plugin's `afterBuild` would not do: other plugins and sorting may follow it,
 * and it does not run in a builder that uses the options, which every builder's types allow, but does not list the plugin.
 */
export function protectBuiltSchemas(): void {
  const prototype = SchemaBuilder.prototype as { toSchema: Build; toSubGraphSchema?: Build };
  prototype.toSchema = protecting(prototype.toSchema);

  // The federation plugin defines this one, perhaps later. It adds `_entities` to what `toSchema` returns.
  let toSubGraphSchema = prototype.toSubGraphSchema && protecting(prototype.toSubGraphSchema);
  Object.defineProperty(prototype, "toSubGraphSchema", {
    configurable: true,
    get: () => toSubGraphSchema,
    set: (build: Build) => (toSubGraphSchema = protecting(build)),
  });
}

// Where one of the methods calls another, only the outer one has the finished schema.
function protecting(build: Build): Build {
  return function (options) {
    if (options?.permissionsBuild !== undefined) return build.call(this, options);
    const permissionsBuild = { types: new Map<string, GraphQLNamedType>() };
    const schema = keepingDenials(this.options, () => build.call(this, { ...options, permissionsBuild }));
    if (!this.options.plugins?.includes(PLUGIN_NAME)) {
      checkHasNoRules(this, schema);
      return schema;
    }
    keepDroppedRules(permissionsBuild.types, schema);
    const protectedSchema = guardedCopy(schema, this.options.permissions);
    loadWhatPoliciesRead(protectedSchema, this.options);
    return protectedSchema;
  };
}

function checkHasNoRules(builder: Builder, schema: GraphQLSchema): void {
  const refuse = (coordinate: string, problem: string): never => {
    const message = `${problem} Add the plugin from "graphql-granular-permissions/pothos" to "plugins".`;
    throw new PermissionConfigError([{ coordinate, message }]);
  };
  const types = ownTypes(schema);
  const coordinate = builder.options.permissions === undefined ? types.find(usesPermissionOption)?.name : "permissions";
  if (coordinate !== undefined) refuse(coordinate, "Nothing enforces its rules.");
  if (types.some(isObjectType) && !types.some(({ extensions }) => "pothosOptions" in extensions)) {
    refuse("plugins", "This schema does not tell its Pothos options, so a rule in them could go unenforced.");
  }
}

function usesPermissionOption(type: GraphQLNamedType): boolean {
  const fields = isObjectType(type) || isInterfaceType(type) ? Object.values(type.getFields()) : [];
  const inputFields = isInputObjectType(type) ? Object.values(type.getFields()) : [];
  const options = [type, ...fields, ...fields.flatMap(({ args }) => args), ...inputFields].map(
    ({ extensions }) => extensions.pothosOptions as object | undefined,
  );
  const config = type.extensions.pothosConfig as { values?: Record<string, { pothosOptions?: object }> } | undefined;
  const values = isEnumType(type) ? Object.values(config?.values ?? {}) : [];
  return [...options, ...values.map(optionsOfValue)].some((each) => rulesIn(each).length > 0);
}
