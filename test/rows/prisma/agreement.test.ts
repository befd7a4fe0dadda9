import { allowedRows, rowPolicy } from "graphql-granular-permissions/prisma";
import { onTestFinished, test } from "vitest";
import { expectAgreement } from "../agreement.js";
import { generateClient } from "./client.js";

// The case-blind columns are plain strings to Prisma, as if a migration had changed them.
const FIELDS = {
  text: "String?",
  "varchar(6)": "String? @db.VarChar(6)",
  citext: "String?",
  "text collate case_blind": "String?",
  uuid: "String? @db.Uuid",
  state: "state?",
  boolean: "Boolean?",
  smallint: "Int? @db.SmallInt",
  integer: "Int?",
  int8: "BigInt?",
  bigint: "BigInt?",
  timestamp: "DateTime?",
};

const declare = ({ name, columns }) => `
  model ${name} {
    id Int @id
    touched Boolean?
    ${columns.map(({ key, type }) => `${key} ${FIELDS[type]} @map("the ${key}")`).join("\n")}
  }`;

const whereOf = ({ below, above, nullKey }) => ({
  OR: [{ id: { lt: below } }, { id: { gt: above } }, { [nullKey]: null }],
});

const modelOf = (model) => ({
  rowPolicy: (condition) => rowPolicy(model, condition),
  all: () => model.findMany(),
  allowed: (context, info, filter) => allowedRows("Row", context, info, { and: filter && whereOf(filter) }),
  byHand: (allowed, filter) =>
    filter.below % 2 ? { ...allowed, ...whereOf(filter) } : { OR: [{ AND: [allowed, whereOf(filter)] }] },
  select: (where) => model.findMany({ where }),
  count: (where) => model.count({ where }),
  update: (where) => model.updateMany({ where, data: { touched: true } }),
  delete: (where) => model.deleteMany({ where }),
});

test("the guard, Prisma and a plain model allow the same rows", () =>
  expectAgreement({
    leftOut: ["mood"],
    refusal: /^byQuery allowedRows: Prisma cannot compare t\d+\.c\d exactly/,
    async open({ url }, tables) {
      const models = `enum state {\n draft\n Draft\n sent\n}\n${tables.map(declare).join("")}`;
      const { prisma, close } = await generateClient(models, url);
      onTestFinished(close);
      return ({ name }) => modelOf(prisma[name]);
    },
  }));
