import { writeFileSync } from "node:fs";
import { join } from "node:path";
import PrismaPlugin from "@pothos/plugin-prisma";
import { rowPolicy } from "graphql-granular-permissions/prisma";
import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { generateClient } from "../../rows/prisma/client.js";
import { connect } from "../../rows/support.js";
import { typeErrors } from "../../support/compile.js";
import { isFullRun } from "../../support/full-run.js";
import { importSample, samplesIn } from "../../support/samples.js";
import { ormSuite, TABLES } from "./orm-suite.js";

const MODELS = `
  generator pothos {
    provider = "node ../../node_modules/@pothos/plugin-prisma/bin/generator.js"
    output = "./pothos.ts"
    clientOutput = "./client/client.js"
  }
  model Folder {
    id Int @id
    name String
    ownerId String
    notes Note[]
    @@map("folders")
  }
  model Note {
    id Int @id
    ownerId String
    published Boolean
    body String
    folderId Int
    folder Folder @relation(fields: [folderId], references: [id])
    @@map("notes")
  }`;
const [sample] = samplesIn("docs/stack/pothos.md", "ts", "Prisma and Drizzle");

let database, client, dmmf;
beforeAll(async () => {
  database = await connect("pg");
  await database.execute(...TABLES);
  client = await generateClient(MODELS, database.url);
  dmmf = (await import(join(client.folder, "pothos.ts"))).getDatamodel();
});
afterAll(() => Promise.all([client.close(), database.close()]));

ormSuite({
  plugin: PrismaPlugin,
  options: () => ({ prisma: { client: client.prisma, dmmf } }),
  define: (builder, kind, model, options) => builder[`prisma${kind}`](model, { select: { id: true }, ...options }),
  list: (t, model, options) =>
    t.prismaField({
      ...options,
      resolve: (query) => client.prisma[model].findMany({ ...query, orderBy: { id: "asc" } }),
    }),
  async withConnection(builder) {
    vi.stubGlobal("builder", builder);
    return (await importSample(sample)).schema;
  },
  idsOfNotes: { notes: { select: { id: true }, orderBy: { id: "asc" } } },
  ownNotes: () => rowPolicy(client.prisma.note, ({ context }) => ({ ownerId: context.user })),
});

it.runIf(isFullRun)("the page's sample compiles", () => {
  const path = join(client.folder, "sample.ts");
  const given = `
    import SchemaBuilder from "@pothos/core";
    import "@pothos/plugin-prisma";
    import "@pothos/plugin-relay";
    import type { GraphQLSchema } from "graphql";
    import type PrismaTypes from "./pothos.js";
    const builder = new SchemaBuilder<{ PrismaTypes: PrismaTypes; AsyncSelections: true }>({} as never);`;
  writeFileSync(path, `${given}\n${sample}`);
  expect(typeErrors([path])).toEqual([]);
});
