import { expect, test } from "vitest";
import { typeErrors, writeScratch } from "../../support/compile.js";
import { isFullRun } from "../../support/full-run.js";

test.runIf(isFullRun)("a condition's keys and values are typed from the table", () => {
  const use = `
    import { and, eq, type SQL } from "drizzle-orm";
    import { alias, bigint, boolean, pgEnum, pgTable, text, timestamp } from "drizzle-orm/pg-core";
    import type { GraphQLResolveInfo, GraphQLSchema } from "graphql";
    import { protectSchema } from "graphql-granular-permissions";
    import { allowedRows, rowPolicy, type RowCondition, type RowPolicyInput } from "graphql-granular-permissions/drizzle";

    declare const schema: GraphQLSchema, info: GraphQLResolveInfo, context: Context;
    interface Context { user?: { id: string; teams: bigint[] } }
    const notes = pgTable("notes", {
      ownerId: text().notNull(),
      teamId: bigint({ mode: "bigint" }),
      isPublic: boolean(),
      state: pgEnum("state", ["draft", "sent"])(),
      deletedAt: timestamp(),
    });

    const mine = rowPolicy(notes, ({ context, can }: RowPolicyInput<Context>) => [
      can("note:read-all"),
      { ownerId: context.user?.id, deletedAt: { isNull: true } },
      [{ teamId: { in: context.user?.teams }, state: { in: ["draft", "sent"] } }, { isPublic: true, state: "sent" }],
    ]);
    const untyped = rowPolicy(notes, async ({ context, can }) => can("a") || { ownerId: context.anything });
    const loose = rowPolicy(notes, ({ context }) => context.anything);
    const named = rowPolicy<typeof notes, Context>(notes, ({ context }) => ({ ownerId: context.user?.id }));
    const branching = rowPolicy(notes, ({ can }) => {
      if (can("a")) return true;
      return can("b") ? { state: "sent" } : [{ isPublic: true }];
    });
    const shared: RowCondition<typeof notes> = [{ isPublic: true }];
    protectSchema<Context>(schema, { policies: { mine, untyped, loose, named, branching, shared: rowPolicy(notes, () => shared) } });

    export const visible: SQL = await allowedRows("Note", context, info, { table: alias(notes, "n") });
    and(eq(notes.ownerId, ""), await mine.where(context, info));

    // @ts-expect-error the policy needs another context
    protectSchema<{ user: number }>(schema, { policies: { mine } });
    // @ts-expect-error there is no such column
    rowPolicy(notes, () => ({ owner: "ada" }));
    // @ts-expect-error nor beside one that exists
    rowPolicy(notes, () => ({ isPublic: true, owner: "ada" }));
    // @ts-expect-error nor in an alternative
    rowPolicy(notes, async () => [{ isPublic: true }, { isPublic: false, owner: "ada" }]);
    // @ts-expect-error the column holds text
    rowPolicy(notes, () => ({ ownerId: 1 }));
    // @ts-expect-error the column holds bigints
    rowPolicy(notes, () => ({ teamId: { in: [1] } }));
    // @ts-expect-error the enum has no such value
    rowPolicy(notes, () => ({ state: "lost" }));
    // @ts-expect-error dates are not compared
    rowPolicy(notes, () => ({ deletedAt: new Date() }));
    // @ts-expect-error there is no negation
    rowPolicy(notes, () => ({ deletedAt: { isNull: false } }));
    // @ts-expect-error undefined is no condition
    rowPolicy(notes, ({ context }: RowPolicyInput<Context>) => context.user && { ownerId: context.user.id });
    // @ts-expect-error SQL is no condition
    rowPolicy(notes, () => eq(notes.ownerId, ""));`;
  expect(typeErrors(writeScratch({ "use.ts": use }))).toEqual([]);
});
