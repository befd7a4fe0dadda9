// Tables, rows, conditions and callers for the test of agreement, and a plain model of what they mean.
import {
  bigint,
  boolean,
  integer,
  pgEnum,
  pgTable,
  smallint,
  text,
  timestamp,
  uuid,
  varchar,
} from "drizzle-orm/pg-core";

const MOODS = ["ok", "OK", 'a "b", c'] as const;
export const CREATE_ENUMS = [
  `create type mood as enum ('ok', 'OK', 'a "b", c')`,
  "create type state as enum ('draft', 'Draft', 'sent')",
];
const STATES = ["draft", "Draft", "sent"] as const;
export const CASE_BLIND = ["citext", "text collate case_blind"];
export const CREATE_CASE_BLIND = [
  "create extension citext",
  "create collation case_blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false)",
];

const ID = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11";
const TEXTS = ["ada", "Ada", "ada ", "", "NULL", "null", "\u00e9", "e\u0301", "\ufffd", "😀", `'"\\,{}`, "%", "$1"];
const texts = { stored: TEXTS, absent: ["ADA", "ad_", "ada\0", "\ud800", "' or 1=1 --"] };
const integers = (low, high, beyond) => ({
  stored: [low, 0, 1, high],
  spellings: (value) => [value, BigInt(value), String(value)],
  absent: [2, 1.5, NaN, Infinity, beyond, "1.0", " 1", "", "one"],
});

/** `stored` are different values. `spellings` are other ways to ask for one. `absent` are equal to none. */
const KINDS: Record<string, any> = {
  text: { column: text, ...texts },
  "varchar(6)": { column: (name) => varchar(name, { length: 6 }), ...texts, absent: ["ada    x", "ada\0"] },
  citext: { column: text, ...texts },
  "text collate case_blind": { column: text, ...texts },
  uuid: {
    column: uuid,
    stored: [ID, ID.replace("a", "b"), "00000000-0000-0000-0000-000000000000"],
    spellings: (value) => [value, value.toUpperCase(), value.replaceAll("-", ""), `{${value}}`],
    absent: ["", "ada", `${ID}0`, `${ID}\n`, `{${ID}`],
  },
  mood: { column: pgEnum("mood", MOODS), stored: MOODS, absent: ["Ok", ""] },
  state: { column: pgEnum("state", STATES), stored: STATES, absent: ["DRAFT", ""] },
  boolean: { column: boolean, stored: [true, false], absent: [] },
  smallint: { column: smallint, ...integers(-32768, 32767, 32768) },
  integer: { column: integer, ...integers(-(2 ** 31), 2 ** 31 - 1, 2n ** 32n + 1n) },
  int8: { column: (name) => bigint(name, { mode: "number" }), ...integers(-(2 ** 40), 2 ** 53 - 1, 1e30) },
  bigint: {
    column: (name) => bigint(name, { mode: "bigint" }),
    stored: [-(2n ** 63n), 1n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n],
    spellings: (value) => [value, String(value), ...(value === 1n ? [1] : [])],
    absent: [2n ** 53n + 2n, 2n ** 63n, 2n ** 64n + 1n, 0],
  },
  timestamp: { column: timestamp, stored: [new Date(0)], isOnlyNullTested: true },
};

export function generateTable(dice, name, leftOut) {
  const types = Object.keys(KINDS).filter((type) => !leftOut.includes(type));
  const columns = dice.some(types, 2, 4).map((type, index) => ({ key: `c${index}`, type, ...KINDS[type] }));
  const byKey = (make) => Object.fromEntries(columns.map((column) => [column.key, make(column)]));
  return {
    name,
    columns,
    table: pgTable(name, {
      id: integer("id"),
      touched: boolean("touched"),
      ...byKey(({ key, column }) => column(`the ${key}`)),
    }),
    create: `create table ${name} (id integer primary key, touched boolean, ${columns.map(({ key, type }) => `"the ${key}" ${type}`).join(", ")})`,
    rows: dice.times(30, 40, (id) => ({ id, ...byKey(({ stored }) => (dice.chance(20) ? null : dice.pick(stored))) })),
  };
}

/** A condition as a policy would return it, and what it `means` for a row as it was inserted. */
export function generateCondition(dice, columns, depth = 0) {
  if (dice.chance(6)) {
    const given = dice.chance(50);
    return { given, means: () => given };
  }
  if (depth < 2 && dice.chance(depth === 0 ? 60 : 15)) {
    const items = dice.times(0, 4, () => generateCondition(dice, columns, depth + 1));
    return { given: items.map(({ given }) => given), means: (row) => items.some(({ means }) => means(row)) };
  }
  const tests = dice.some(columns, 1, 2).map((column) => ({ key: column.key, ...generateTest(dice, column) }));
  return {
    given: Object.fromEntries(tests.map(({ key, given }) => [key, given])),
    means: (row) => tests.every(({ key, meant }) => meant.includes(row[key])),
  };
}

function generateTest(dice, column) {
  if (column.isOnlyNullTested || dice.chance(12)) return { given: { isNull: true }, meant: [null] };
  if (dice.chance(50)) return generateValue(dice, column);
  const values = dice.times(0, 5, () => generateValue(dice, column));
  const list = values.map(({ given }) => given);
  return { given: { in: dice.chance(20) ? new Set(list) : list }, meant: values.flatMap(({ meant }) => meant) };
}

function generateValue(dice, { stored, absent, spellings = (value) => [value] }) {
  if (dice.chance(25)) return { given: dice.pick([null, undefined, ...absent, ...absent]), meant: [] };
  const value = dice.pick(stored);
  return { given: dice.pick(spellings(value)), meant: [value] };
}

const RULES = [
  { policy: "first" },
  { policy: "second" },
  { name: "a", orPolicy: "first" },
  { anyOf: ["a", "b"], orPolicy: "second" },
  { name: "b", orPolicy: "first", policy: "second" },
  { name: "b", orPolicy: "trusted", policy: "first" },
  { authenticated: true, policy: "second" },
  { name: "b", orPolicy: "first", policy: "trusted" },
  { name: "b" },
];

export const generateRules = (dice) => dice.some(RULES, 1, 2);

export function generateCaller(dice, columns) {
  return {
    authorities: dice.chance(15) ? null : ["a", "b"].filter((name) => dice.chance(name === "a" ? 25 : 60)),
    isTrusted: dice.chance(80),
    first: generateCondition(dice, columns),
    second: generateCondition(dice, columns),
    filter: { below: dice.int(0, 25), above: dice.int(20, 40), nullKey: dice.pick(columns).key },
  };
}

export function mayRead(caller, rules, row) {
  const agrees = (policy) => (policy === "trusted" ? caller.isTrusted : caller[policy].means(row));
  return rules.every(({ name, anyOf = name && [name], orPolicy, policy, authenticated }) => {
    const holds = !anyOf || anyOf.some((each) => caller.authorities?.includes(each));
    const isSignedIn = !authenticated || caller.authorities !== null;
    return isSignedIn && (holds || (orPolicy && agrees(orPolicy))) && (!policy || agrees(policy));
  });
}

/** The user's own filter. It has an OR, and names a column that the conditions may name too. */
export const passesFilter = ({ below, above, nullKey }, row) =>
  row.id < below || row.id > above || row[nullKey] === null;
