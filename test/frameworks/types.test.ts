import { expect, it } from "vitest";
import { typeErrors, writeScratch } from "../support/compile.js";
import { isFullRun } from "../support/full-run.js";
import { samplesIn } from "../support/samples.js";
import { AUTH, DECORATORS } from "./support.js";

const NAMES = ["archive:read", "bonus:read", "employee:read", "payroll:open", "salary:read"];

// As `graphql-permissions types` writes it.
const names = `
  import "graphql-granular-permissions";
  declare module "graphql-granular-permissions" {
    interface PermissionNames { ${NAMES.map((name) => `"${name}": true;`).join(" ")} }
  }`;

const decorating = (entry) => `
  import { Permission } from "graphql-granular-permissions/${entry}";
  // @ts-expect-error misspelt
  @Permission("payroll:opne")
  export class Misspelt {
    // @ts-expect-error misspelt
    @Permission({ anyOf: ["salary:read", "salary:raed"] }) salary = 1;
  }`;

const pothos = `
  import SchemaBuilder from "@pothos/core";
  import DataloaderPlugin from "@pothos/plugin-dataloader";
  import ErrorsPlugin from "@pothos/plugin-errors";
  import RelayPlugin, { resolveArrayConnection } from "@pothos/plugin-relay";
  import PermissionsPlugin from "graphql-granular-permissions/pothos";

  const builder = new SchemaBuilder<{ Context: { held: string[] } }>({
    plugins: [PermissionsPlugin, RelayPlugin, ErrorsPlugin, DataloaderPlugin],
    // @ts-expect-error the context is typed
    permissions: { authorities: (context) => context.hled },
  });
  const permission = "salary:read";
  const Node = builder.node(builder.objectRef<{ id: string }>("Row"), { permission, id: { resolve: ({ id }) => id } });
  builder.loadableObject("Loaded", { permission, load: async (ids: string[]) => ids.map((id) => ({ id })) });
  builder.interfaceRef("Named").implement({ permission: [permission, { authenticated: true }] });
  builder.inputType("Change", { fields: (t) => ({ salary: t.int({ permission }) }) });
  builder.enumType("Sort", { values: { SALARY: { permission } } });
  // @ts-expect-error misspelt
  builder.enumType("Order", { values: { SALARY: { permission: "salary:raed" } } });
  // @ts-expect-error misspelt
  builder.objectRef("Misspelt").implement({ permission: "salary:raed" });
  builder.queryType({
    permission,
    fields: (t) => ({
      rows: t.connection({ type: Node, permission, resolve: (_, args) => resolveArrayConnection({ args }, [{ id: "1" }]) }),
      typed: t.string({
        permission,
        errors: {},
        args: { count: t.arg.int({ required: true, permission }) },
        // @ts-expect-error the argument is still a number
        resolve: (_, { count }) => count.toFixed() + count.toUpperCase(),
      }),
      // @ts-expect-error misspelt
      field: t.int({ permission: ["salary:raed"], resolve: () => 1 }),
      // @ts-expect-error misspelt
      argument: t.int({ args: { count: t.arg.int({ permission: "salary:raed" }) }, resolve: () => 1 }),
    }),
  });`;

const nest = `
  import { applyDecorators } from "@nestjs/common";
  import { GraphQLModule, Query } from "@nestjs/graphql";
  import { MercuriusDriver, type MercuriusDriverConfig } from "@nestjs/mercurius";
  import { Permission, protectDriver } from "graphql-granular-permissions/nest";
  export const Combined = applyDecorators(Permission("salary:read"), Query(() => String));
  GraphQLModule.forRoot<MercuriusDriverConfig>({
    driver: protectDriver(MercuriusDriver),
    // @ts-expect-error no such option
    permissions: { rejectOperations: "all", fallbackRule: {} },
  });`;

it.runIf(isFullRun)("the frameworks' pages compile, and a misspelt name does not in any of the three", () => {
  const samples = [
    ...["nestjs", "type-graphql"].flatMap((page) => samplesIn(`docs/stack/${page}.md`, "ts")),
    // The others there need a generated Prisma client, and have a test of their own.
    samplesIn("docs/stack/pothos.md", "ts")[0],
  ];
  const files = {
    ...Object.fromEntries(samples.map((code, index) => [index === 0 ? "app.module.ts" : `sample-${index}.ts`, code])),
    "auth.ts": AUTH,
    "names.ts": names,
    "nest.ts": decorating("nest"),
    "type-graphql.ts": decorating("type-graphql"),
    "pothos.ts": pothos,
    "nest-options.ts": nest,
  };
  expect(samples).toHaveLength(6);
  expect(typeErrors(writeScratch(files), DECORATORS)).toEqual([]);
});
