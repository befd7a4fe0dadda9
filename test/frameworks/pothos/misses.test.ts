// The entry wraps toSchema(), and leans on two things of Pothos. Here each of them fails, and the result must be safe.
import SchemaBuilder, { BasePlugin } from "@pothos/core";
import ErrorsPlugin from "@pothos/plugin-errors";
import { accessOf } from "graphql-granular-permissions";
import { expect, it, vi } from "vitest";
import { problemsOf, run } from "../../support/schemas.js";

const unwrapped = SchemaBuilder.prototype.toSchema;
const { default: PermissionsPlugin } = await import("graphql-granular-permissions/pothos");

function builderWith(plugins, field) {
  const builder = new (SchemaBuilder as any)({ plugins, errors: { defaultTypes: [Error] } });
  builder.objectType(Error, { name: "Failure", fields: (t) => ({ message: t.exposeString("message") }) });
  builder.queryType({ fields: (t) => ({ value: t.int(field) }) });
  return builder;
}

function pluginWith(name, methods) {
  class Plugin extends BasePlugin<any> {}
  Object.assign(Plugin.prototype, methods);
  SchemaBuilder.registerPlugin(name, Plugin as never);
  return name;
}

it("a build that goes around the wrapper stops the start", () => {
  const builder = builderWith([PermissionsPlugin], { permission: "a", resolve: () => 7 });
  expect(problemsOf(() => unwrapped.call(builder))).toEqual([expect.stringContaining("has replaced toSchema()")]);
});

it("a schema that hides its options stops a builder that does not list the plugin", () => {
  const hiding = pluginWith("hiding", {
    afterBuild(schema) {
      for (const type of [schema.getQueryType(), schema.getType("Failure")]) {
        for (const element of [type, ...Object.values<any>(type.getFields())]) element.extensions = {};
      }
      return schema;
    },
  });
  const builder = builderWith([hiding], { permission: "a", resolve: () => 7 });
  expect(problemsOf(() => builder.toSchema())).toEqual([expect.stringContaining("does not tell its Pothos options")]);
});

it("an errors plugin that calls no hook shows a denial as data, but lets nobody in", async () => {
  const deaf = pluginWith("deaf", {
    beforeBuild(this: any) {
      delete this.builder.options.errors.onResolvedError;
    },
  });
  const write = vi.fn();
  async function resolve(_, __, context, info) {
    (await accessOf(context, info)).require("pay");
    return write();
  }
  const schema = builderWith([deaf, PermissionsPlugin, ErrorsPlugin], {
    errors: {},
    permission: "a",
    resolve,
  }).toSchema();
  expect((await run(schema, "{ value { __typename } }", [])).errors).toEqual(["value FORBIDDEN a"]);
  expect((await run(schema, "{ value { __typename } }", ["a"])).data.value).toEqual({ __typename: "Failure" });
  expect(write).not.toHaveBeenCalled();
});
