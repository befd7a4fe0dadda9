// Each ORM's page of 20, and its hand-written filter for each workload.
import { accessibleBy, createPrismaAbility } from "@casl/prisma/runtime";
import { eq, inArray, or } from "drizzle-orm";
import { drizzle } from "drizzle-orm/node-postgres";
import { boolean, integer, pgTable, text } from "drizzle-orm/pg-core";
import * as onDrizzle from "graphql-granular-permissions/drizzle";
import * as onPrisma from "graphql-granular-permissions/prisma";
import * as onTypeorm from "graphql-granular-permissions/typeorm";
import { DataSource, EntitySchema, In } from "typeorm";
import { generateClient } from "../../test/rows/prisma/client.ts";

function openDrizzle(url) {
  const notes = pgTable("notes", {
    id: integer().primaryKey(),
    ownerId: text(),
    teamId: integer(),
    isPublic: boolean(),
    text: text(),
  });
  const db = drizzle(url);
  return {
    entry: onDrizzle,
    table: notes,
    page: (where) => db.select().from(notes).where(where).orderBy(notes.id).limit(20),
    byHand: {
      owner: ({ user }) => eq(notes.ownerId, user),
      ownerOrPublic: ({ user }) => or(eq(notes.ownerId, user), eq(notes.isPublic, true)),
      teams: ({ teams }) => inArray(notes.teamId, teams),
    },
    close: () => db.$client.end(),
  };
}

async function openPrisma(url) {
  const model = `model notes {\n id Int @id\n ownerId String?\n teamId Int?\n isPublic Boolean?\n text String?\n}`;
  const { prisma, close } = await generateClient(model, url);
  return {
    entry: onPrisma,
    table: prisma.notes,
    page: (where) => prisma.notes.findMany({ where, orderBy: { id: "asc" }, take: 20 }),
    byHand: {
      owner: ({ user }) => ({ ownerId: user }),
      ownerOrPublic: ({ user }) => ({ OR: [{ ownerId: user }, { isPublic: true }] }),
      teams: ({ teams }) => ({ teamId: { in: teams } }),
    },
    byCasl(condition) {
      const rules = [condition].flat().map((conditions) => ({ action: "read", subject: "notes", conditions }));
      return accessibleBy(createPrismaAbility(rules)).ofType("notes");
    },
    close,
  };
}

async function openTypeorm(url) {
  const columns = {
    id: { type: Number, primary: true },
    ownerId: { type: "text" },
    teamId: { type: Number },
    isPublic: { type: Boolean },
    text: { type: "text" },
  };
  const entities = [new EntitySchema({ name: "notes", columns })];
  const source = await new DataSource({ type: "postgres", url, entities }).initialize();
  const notes = source.getRepository("notes");
  return {
    entry: onTypeorm,
    table: notes,
    page: (where) => notes.find({ where, order: { id: "ASC" }, take: 20 }),
    byHand: {
      owner: ({ user }) => ({ ownerId: user }),
      ownerOrPublic: ({ user }) => [{ ownerId: user }, { isPublic: true }],
      teams: ({ teams }) => ({ teamId: In(teams) }),
    },
    close: () => source.destroy(),
  };
}

export const LAYERS = { Drizzle: openDrizzle, Prisma: openPrisma, TypeORM: openTypeorm };
