import { allowedRows, rowPolicy } from "graphql-granular-permissions/typeorm";
import { DataSource, EntitySchema, IsNull, LessThan, MoreThan, Raw } from "typeorm";
import { onTestFinished, test } from "vitest";
import { expectAgreement } from "../agreement.js";

const TYPES = { "varchar(6)": "varchar", "text collate case_blind": String, mood: "enum", state: "enum" };

function entityOf({ name, columns }) {
  const declared = columns.map(({ key, type, stored }) => [
    key,
    { name: `the ${key}`, type: TYPES[type] ?? type, nullable: true, ...(TYPES[type] === "enum" && { enum: stored }) },
  ]);
  const fixed = { id: { type: Number, primary: true }, touched: { type: Boolean, nullable: true } };
  return new EntitySchema({ name, columns: { ...fixed, ...Object.fromEntries(declared) } });
}

const rawWhere = ({ below, above, nullKey }) => [
  { id: Raw((id) => `${id} < :below OR ${id} > :above`, { below, above }), touched: Raw(() => "1=0 OR 2=2") },
  { [nullKey]: IsNull() },
];

// What is joined by hand is a function, which narrows a query builder.
function modelOf(repository) {
  const builder = () => repository.createQueryBuilder();
  const either = (ofRepository, ofBuilder) => (where) =>
    typeof where === "function" ? ofBuilder(where) : ofRepository(where);
  return {
    rowPolicy: (condition) => rowPolicy(repository, condition),
    all: () => repository.find(),
    allowed: (context, info, filter) => allowedRows("Row", context, info, { and: filter && rawWhere(filter) }),
    byHand:
      (allowed, { below, above, nullKey }) =>
      (query) =>
        query.where(allowed).andWhere([{ id: LessThan(below) }, { id: MoreThan(above) }, { [nullKey]: IsNull() }]),
    select: either(
      (where) => repository.find({ where }),
      (narrow) => narrow(builder()).getMany(),
    ),
    count: either(
      (where) => repository.countBy(where),
      (narrow) => narrow(builder()).getCount(),
    ),
    update: either(
      (where) => repository.update(where, { touched: true }),
      (narrow) => narrow(builder().update().set({ touched: true })).execute(),
    ),
    delete: either(
      (where) => repository.delete(where),
      (narrow) => narrow(builder().delete()).execute(),
    ),
  };
}

test("the guard, TypeORM and a plain model allow the same rows", () =>
  expectAgreement({
    async open({ url }, tables) {
      const source = await new DataSource({ type: "postgres", url, entities: tables.map(entityOf) }).initialize();
      onTestFinished(() => source.destroy());
      return ({ name }) => modelOf(source.getRepository(name));
    },
  }));
