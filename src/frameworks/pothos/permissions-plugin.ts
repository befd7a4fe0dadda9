import { BasePlugin } from "@pothos/core";
import type { PothosEnumValueConfig, PothosInputFieldConfig, PothosOutputFieldConfig } from "@pothos/core";
import type { PothosTypeConfig, SchemaTypes } from "@pothos/core";
import type { GraphQLNamedType } from "graphql";
import { decorationOf } from "../../rules/decoration.js";
import { PermissionConfigError } from "../../rules/problems.js";
import { recordUse } from "../../rules/recorded-uses.js";

export const PLUGIN_NAME = "permissions";

/** What the wrapper of `toSchema` adds to its options, and the plugin fills in. */
export interface BuildOptions {
  readonly permissionsBuild?: {
    /** As Pothos built them, before any plugin changed the schema. */
    types: ReadonlyMap<string, GraphQLNamedType>;
  };
}

interface Config {
  readonly pothosOptions?: object;
  readonly extensions?: Readonly<Record<string, unknown>> | null | undefined;
}

/** Turns the `permission` and `public` options into rules that `protectSchema` reads. */
export class PermissionsPlugin<Types extends SchemaTypes> extends BasePlugin<Types> {
  override beforeBuild(): void {
    const build = (this.options as BuildOptions).permissionsBuild;
    if (build === undefined) {
      const message =
        "Other code has replaced toSchema(), so nothing would enforce the rules. " +
        `Import "graphql-granular-permissions/pothos" after that code.`;
      throw new PermissionConfigError([{ coordinate: "permissions", message }]);
    }
    build.types = this.buildCache.types;
  }

  override onTypeConfig(config: PothosTypeConfig): PothosTypeConfig {
    return withRules(config);
  }

  override onOutputFieldConfig(config: PothosOutputFieldConfig<Types>): PothosOutputFieldConfig<Types> {
    // Other plugins would wrap a resolver from withPermission(), and so hide its rule or turn its denial into data.
    const field = { ...config };
    const decorated: unknown[] = [];
    for (const key of ["resolve", "subscribe"] as const) {
      const decoration = decorationOf(field[key]);
      if (decoration === undefined || decoration.classRules.length > 0) continue;
      decorated.push(...decoration.rules);
      field[key] = decoration.resolver as (typeof field)[typeof key];
    }
    return withRules(field, decorated);
  }

  override onInputFieldConfig(config: PothosInputFieldConfig<Types>): PothosInputFieldConfig<Types> {
    return withRules(config);
  }

  override onEnumValueConfig(config: PothosEnumValueConfig<Types>): PothosEnumValueConfig<Types> {
    return { ...withRules({ ...config, pothosOptions: optionsOfValue(config) }), pothosOptions: config.pothosOptions };
  }
}

/** For the value of a TypeScript enum, Pothos puts the options on the config itself. */
export function optionsOfValue(config: Config): object {
  return { ...config, ...config.pothosOptions };
}

function withRules<TConfig extends Config>(config: TConfig, decorated: readonly unknown[] = []): TConfig {
  const element = { extensions: config.extensions ?? {} };
  for (const written of rulesIn(config.pothosOptions)) {
    recordUse(element, { directive: "permission", source: "extension", written });
  }
  for (const written of decorated) recordUse(element, { directive: "permission", source: "decorator", written });
  if ((config.pothosOptions as { public?: unknown } | undefined)?.public === true) {
    recordUse(element, { directive: "public", source: "extension", written: true });
  }
  return { ...config, ...element };
}

/** An undefined value and an empty list count as rules, and so as problems: neither may quietly ask for nothing. */
export function rulesIn(options: object | undefined): unknown[] {
  if (options === undefined || !("permission" in options)) return [];
  const { permission } = options;
  return Array.isArray(permission) && permission.length > 0 ? Array.from<unknown>(permission) : [permission];
}
