import { codegen } from "@graphql-codegen/core";
import * as typescript from "@graphql-codegen/typescript";
import * as typescriptResolvers from "@graphql-codegen/typescript-resolvers";
import { parse } from "graphql";
import { expect, it } from "vitest";
import { typeErrors, writeScratch } from "../support/compile.js";

it("keeps the types of resolvers, also those from GraphQL Code Generator", async () => {
  const generated = await codegen({
    filename: "generated.ts",
    schema: parse("type Query { pay(id: Int!): Int, name: String } type Subscription { tick(from: Int!): Int }"),
    documents: [],
    config: { contextType: "{ user: string }" },
    plugins: [{ typescript: {} }, { typescriptResolvers: {} }],
    pluginMap: { typescript, typescriptResolvers },
  });
  const use = `
    import { resolversOf, withPermission } from "graphql-granular-permissions";
    import type { QueryResolvers, Resolvers } from "./generated.js";

    export const resolvers: Resolvers = {
      Query: {
        pay: withPermission("a", (_parent, { id }, { user }) => id + user.length),
        // @ts-expect-error a number is no name
        name: withPermission("a", () => 1),
      },
      Subscription: {
        tick: withPermission("a", { async *subscribe(_parent, { from }) { yield { tick: from }; } }),
      },
    };
    // @ts-expect-error there is no such argument
    export const wrong: QueryResolvers["pay"] = withPermission("a", (_parent, { di }) => di);

    const declared: QueryResolvers["pay"] = (_parent, { id }) => id;
    export const again: QueryResolvers = { pay: withPermission("a", declared) };

    export const text: string = withPermission("a", (parent: { name: string }) => parent.name)({ name: "" });
    // @ts-expect-error a resolver is needed
    withPermission("a", undefined);

    class Queries { limit = 1; name(): string { return ""; } }
    export const query: QueryResolvers = resolversOf(new Queries());
    // @ts-expect-error data is no resolver
    resolversOf(new Queries()).limit;`;
  const [path] = writeScratch({ "use.ts": use, "generated.ts": generated });
  expect(typeErrors([path])).toEqual([]);
});

it("types policies and hooks by the user's context", () => {
  const use = `
    import type { GraphQLSchema } from "graphql";
    import { protectSchema, type Policy } from "graphql-granular-permissions";
    declare const schema: GraphQLSchema;
    interface Context { user?: { id: number; scopes: string[] } }

    const isSelf: Policy<Context> = ({ parent, context }) => parent.id === context.user?.id;
    protectSchema<Context>(schema, {
      authorities: async ({ user }) => user?.scopes,
      onDenied: ({ context }) => context.user?.id,
      policies: {
        isSelf,
        mine: { filter: ({ item, context, can }) => can("a") || item.owner === context.user?.id },
        // @ts-expect-error the context has no such member
        typo: { after: ({ context }) => context.usr === undefined },
        // @ts-expect-error an answer is a boolean
        truthy: ({ context }) => context.user,
      },
    });
    protectSchema(schema, { policies: { untyped: ({ context }) => context.anything === 1 } });`;
  expect(typeErrors(writeScratch({ "use.ts": use }))).toEqual([]);
});
