import { inspect } from "node:util";
import { sql } from "drizzle-orm";
import fc from "fast-check";
import { expect, onTestFinished } from "vitest";
import { drawn } from "../model/generate/dice.js";
import { isFullRun } from "../support/full-run.js";
import { protect, run } from "../support/schemas.js";
import * as generate from "./generate.js";
import { connect, idsOf } from "./support.js";

const SEED = Number(process.env.ROWS_SEED ?? 1);
const TABLES = Number(process.env.ROWS_TABLES ?? (isFullRun ? 24 : 12));
const CALLERS = 12;

/** A data layer's way to work with one generated table. */
interface Model {
  rowPolicy(condition): object;
  all(): PromiseLike<object[]>;
  /** The caller's rows, with a generated filter given as `and`, if there is one. */
  allowed(context, info, filter?): Promise<unknown>;
  /** What `allowed` gave without the filter, joined to it as a user would. */
  byHand(allowed, filter): unknown;
  select(where): PromiseLike<object[]>;
  count(where): PromiseLike<number>;
  /** Sets `touched`. */
  update(where): PromiseLike<unknown>;
  delete(where): PromiseLike<unknown>;
}

interface Layer {
  driver?: string;
  /** Column types that it cannot declare. */
  leftOut?: string[];
  /** The error that it may answer with for a table with a case-blind column. */
  refusal?: RegExp;
  open(database, tables): Promise<(table) => Model>;
}

function schemaFor(model: Model, { name, rules }, db, report) {
  const idsFrom = async (statement) => {
    const result = await db.execute(sql.raw(`${statement} returning id`));
    return idsOf(result.rows ?? [...result]);
  };
  async function effectsOf(where) {
    const read = { selected: idsOf(await model.select(where)), count: await model.count(where) };
    await model.update(where);
    const updated = await idsFrom(`update ${name} set touched = null where touched`);
    await model.delete(where);
    return {
      ...read,
      updated,
      deleted: await idsFrom(`insert into ${name} table ${name}_copy on conflict do nothing`),
    };
  }
  const Mutation = {
    // The guard alone decides on these.
    all: () => model.all(),
    // No guard stands between the query and these.
    async byQuery(_, __, context, info) {
      const allowed = await model.allowed(context, info);
      report({
        alone: idsOf(await model.select(allowed)),
        withAnd: await effectsOf(await model.allowed(context, info, context.filter)),
        byHand: await effectsOf(model.byHand(allowed, context.filter)),
      });
    },
  };
  const policies = {
    first: model.rowPolicy(({ context }) => context.first.given),
    second: model.rowPolicy(async ({ context }) => context.second.given),
    trusted: { caller: ({ context }) => context.isTrusted },
  };
  // The fields of a mutation run in turn, so that `all` never sees the table between a delete and its repair.
  const sdl = "type Query { id: Int } type Mutation { all: [Row], byQuery: Int } type Row { id: Int }";
  return protect(sdl, { Mutation }, { policies, rules: { Row: rules } });
}

/** Compares the guard, the queries and a plain model on generated tables, rows, rules, conditions and callers. */
export async function expectAgreement({ driver = "pg", leftOut = [], refusal, open }: Layer) {
  const database = await connect(driver);
  onTestFinished(database.close);
  const hasCaseBlind = !leftOut.includes("citext");
  await database.execute(...generate.CREATE_ENUMS, ...(hasCaseBlind ? generate.CREATE_CASE_BLIND : []));
  let count = 0;
  const cases = drawn((dice) => {
    const table = generate.generateTable(dice, `t${count++}`, leftOut);
    const callers = dice.times(CALLERS, CALLERS, () => generate.generateCaller(dice, table.columns));
    return { ...table, rules: generate.generateRules(dice), callers };
  });
  const tables = fc.sample(cases, { seed: SEED, numRuns: TABLES });
  const modelOf = await open(database, tables);
  let partlyVisible = 0;

  for (const table of tables) {
    const { name, create, rows, rules, columns } = table;
    await database.execute(create);
    await database.db.insert(table.table).values(rows);
    await database.execute(`create table ${name}_copy as table ${name}`);
    const mayRefuse = columns.some(({ type }) => generate.CASE_BLIND.includes(type));
    let found;
    const schema = schemaFor(modelOf(table), table, database.db, (reported) => (found = reported));
    for (const caller of table.callers) {
      const { data, errors = [] } = await run(schema, "mutation { all { id } byQuery }", caller.authorities, {
        context: caller,
      });
      const about = inspect({ create, rules, caller }, { depth: null });
      const visible = rows.filter((row) => generate.mayRead(caller, rules, row));
      expect(idsOf(data.all ?? []), about).toEqual(idsOf(visible));
      const failures = errors.filter((error) => !/^all (FORBIDDEN|UNAUTHENTICATED)/.test(error));
      if (mayRefuse && refusal?.test(failures.join())) continue;
      expect(failures, about).toEqual([]);
      const ids = idsOf(visible.filter((row) => generate.passesFilter(caller.filter, row)));
      const effects = { selected: ids, count: ids.length, updated: ids, deleted: ids };
      expect(found, about).toEqual({ alone: idsOf(visible), withAnd: effects, byHand: effects });
      if (visible.length > 0 && visible.length < rows.length) partlyVisible++;
    }
  }
  expect(partlyVisible).toBeGreaterThan((TABLES * CALLERS) / 6);
}
