import { parse, buildASTSchema } from "graphql";
import fc from "fast-check";
import { expect, it } from "vitest";
import { diffAccess } from "../../src/cli/reports/diff.js";
import { summarize } from "../../src/cli/schema-summary.js";
import { argumentRules, decide, fieldRules, inputFieldRules, objectRules } from "../model/access.js";
import { takesLiveRules, withholdingRules, writtenOn } from "../model/access.js";
import { build, protectQuietly } from "../model/build.js";
import { isList, isNonNull, named, namedType, objectsOf, possibleTypes, type Schema } from "../model/description.js";
import { drawn } from "../model/generate/dice.js";
import { drawRules, permissions } from "../model/generate/rules.js";
import { drawShape } from "../model/generate/shape.js";
import { printSchema } from "../model/print.js";
import { mistakesIn } from "../model/start-up.js";

const { DIFF_RUNS = 400, DIFF_SEED = 1 } = process.env;

const COPY = "Copy";

const subsets = (items) => items.reduce((all, item) => [...all, ...all.map((some) => [...some, item])], [[]]);
const callers = [{ form: "null", grants: [] }, ...subsets(permissions).map((grants) => ({ form: "array", grants }))];

/** Whether some caller passes `lax` and not `strict`, for some answers of the policies. */
function gains(strict, lax) {
  return callers.some((caller) => {
    const [before, after] = [decide(strict, caller), decide(lax, caller)];
    const agreeing = after.pending.map(({ policy }) => policy);
    const failedBefore = before.failed.length > 0 || before.pending.some(({ policy }) => !agreeing.includes(policy));
    return after.failed.length === 0 && failedBefore;
  });
}

/** Every way to use each field, with all the rules on that way. Schemas of one shape have the same ways. */
function waysThrough(schema: Schema, { byPath = false, visits = 1 } = {}) {
  const ways = new Map<string, any[]>();
  const isRequired = (input) => isNonNull(input.type) && input.default === undefined;
  // By path, a copy of a type is the same to its policies as the type.
  const about = (subject, rules) =>
    rules.map((rule) => ({ ...rule, subject: byPath ? subject.replace(COPY, "") : subject }));
  const ofInputField = (type, field) => about(`${type}.${field.name}`, inputFieldRules(schema, type, field));
  const inEveryObject = (type) =>
    (named(schema.inputs, type)?.fields ?? [])
      .filter(isRequired)
      .flatMap((field) => [...ofInputField(type, field), ...inEveryValue(field.type)]);
  const inEveryValue = (type) => (isNonNull(type) && !isList(type) ? inEveryObject(namedType(type)) : []);

  // A policy is another question in another form, and about another value or object. SDL does not tell the form.
  function question(policy, subject) {
    if (policy === undefined) return undefined;
    const form = named(schema.policies, policy)?.form;
    return [policy, form, form === "caller" ? undefined : subject].join();
  }
  const asked = ({ policy, orPolicy, ...rule }) => ({
    ...rule,
    policy: question(policy, rule.subject),
    orPolicy: question(orPolicy, rule.subject),
  });

  function send(way, rules, type, visited: string[]) {
    ways.set(way, rules);
    for (const value of named(schema.enums, type)?.values ?? []) {
      ways.set(`${way} ${value.name}`, [...rules, ...about(`${type}.${value.name}`, writtenOn(value, "enum value"))]);
    }
    const isDeepEnough = visited.filter((each) => each === type.replace(COPY, "")).length === visits;
    for (const field of isDeepEnough ? [] : (named(schema.inputs, type)?.fields ?? [])) {
      const further = [...rules, ...inEveryObject(type), ...ofInputField(type, field), ...inEveryValue(field.type)];
      send(`${way} ${field.name}`, further, namedType(field.type), [...visited, type.replace(COPY, "")]);
    }
  }
  for (const type of objectsOf(schema)) {
    for (const field of type.fields) {
      const toSend = ({ name, type: sent }) => [
        ...about(name, argumentRules(schema, type, field, name)),
        ...inEveryValue(sent),
      ];
      const coordinate = `${type.name}.${field.name}`;
      const rules = [
        ...fieldRules(schema, type, field),
        ...objectRules(schema, type),
        ...field.args.filter(isRequired).flatMap(toSend),
      ];
      ways.set(coordinate, rules);
      for (const argument of field.args) {
        send(`${coordinate} ${argument.name}`, [...rules, ...toSend(argument)], namedType(argument.type), []);
      }
      for (const item of possibleTypes(schema, namedType(field.type))) {
        ways.set(`${coordinate} on ${item.name}`, [
          ...rules,
          ...withholdingRules(schema, item, "withheld item"),
          ...about(item.name, objectRules(schema, item)),
        ]);
      }
    }
  }
  return new Map(Array.from(ways, ([way, rules]) => [way, rules.map(asked)]));
}

const liveFields = (schema: Schema) =>
  objectsOf(schema).flatMap((type) =>
    type.fields.filter((field) => takesLiveRules(schema, type, field)).map(({ name }) => `${type.name}.${name}`),
  );

function placesOf(schema: Schema) {
  const fields = schema.composites.flatMap((type) => type.fields);
  const inputs = [...schema.inputs.flatMap((type) => type.fields), ...schema.enums.flatMap((type) => type.values)];
  return [...schema.composites, ...fields, ...fields.flatMap(({ args }) => args), ...inputs];
}

/** One small edit, as in a pull request: a rule or pattern is dropped, or a rule is moved or copied. */
function edit(dice, schema: Schema, editable = placesOf) {
  const copy = structuredClone(schema);
  const places = editable(copy);
  const lists = [...places.map(({ marks }) => marks), copy.rules, copy.fallbackRules, copy.liveOn].filter(
    ({ length }) => length,
  );
  if (lists.length === 0) return schema;
  const list = dice.pick(lists);
  const [mark] = dice.chance(70) ? list.splice(dice.int(0, list.length - 1), 1) : list;
  if (mark.spelling && mark.says !== "public" && dice.chance(50)) {
    dice.pick(places).marks.push({ says: mark.says, spelling: "directive" });
  }
  return mistakesIn(copy).next().done ? copy : schema;
}

const pairs = drawn((dice) => {
  const [shape, sdlOnly] = [drawShape(dice), dice.chance(50)];
  const one = drawRules(dice, shape, { sdlOnly });
  const other = dice.chance(15) ? drawRules(dice, shape, { sdlOnly }) : edit(dice, one);
  return { one, other, sdlOnly };
});

function summaryOfSdl(sdl) {
  const summary = summarize(buildASTSchema(parse(sdl), { assumeValidSDL: true }), { warnings: [] });
  expect(summary.errors).toEqual([]);
  return summary;
}

function summary(schema: Schema, sdlOnly) {
  if (sdlOnly) return summaryOfSdl(printSchema(schema));
  const agree = () => true;
  const policies = schema.policies.map(({ name, form }) => [name, form === "before" ? agree : { [form]: agree }]);
  const plain = build(schema, () => () => null);
  return summarize(protectQuietly(plain, schema, { policies: Object.fromEntries(policies) }));
}

it("reports wider access exactly when the reference model gives some caller more", () => {
  const seen = { field: 0, onlyBehindAField: 0, nothing: 0 };
  const property = fc.property(pairs, ({ one, other, sdlOnly }) => {
    const sides = [one, other].map((schema) => ({
      ways: waysThrough(sdlOnly ? { ...schema, policies: [] } : schema),
      live: liveFields(schema),
      summary: summary(schema, sdlOnly),
    }));
    for (const [older, newer] of [sides, sides.toReversed()] as any) {
      const differs = (way) => JSON.stringify(older.ways.get(way)) !== JSON.stringify(newer.ways.get(way));
      const losesLiveRules = (way) => older.live.includes(way) && !newer.live.includes(way);
      const gained = [...older.ways.keys()].filter(
        (way) => losesLiveRules(way) || (differs(way) && gains(older.ways.get(way), newer.ways.get(way))),
      );
      const gainedFields = gained.filter((way) => !way.includes(" "));

      const { widens, changes } = diffAccess(older.summary, newer.summary);
      const wider = changes.filter(({ change, kind }) => change === "wider" && kind === "field");
      expect(wider.map(({ coordinate }) => coordinate)).toEqual(gainedFields.sort());
      expect(widens).toBe(gained.length > 0);
      seen[gainedFields.length > 0 ? "field" : widens ? "onlyBehindAField" : "nothing"]++;
    }
  });
  fc.assert(property, { numRuns: Number(DIFF_RUNS), seed: Number(DIFF_SEED), endOnFailure: true });
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(Number(DIFF_RUNS) / 10);
});

const typesOf = (schema: Schema) => [...schema.inputs, ...schema.enums, ...objectsOf(schema)];
const withRoots = (schema: Schema, query = "Query") =>
  `${printSchema(schema)}\nschema { query: ${query}, mutation: Mutation }`;

/** The types that some way from a root leads to. Only those have a place that tells what they are renamed to. */
function typesInUse(schema: Schema) {
  const found = new Set(["Query", "Mutation"]);
  for (const name of found) {
    const { fields = [] } = named<any>(typesOf(schema), name) ?? {};
    for (const { type } of [...fields, ...fields.flatMap(({ args = [] }) => args)]) found.add(namedType(type));
    for (const type of possibleTypes(schema, name)) found.add(type.name);
  }
  return found;
}

it("passes any renaming of types, and a renaming hides no gain", () => {
  const renamings = drawn((dice) => {
    const one = drawRules(dice, drawShape(dice), { sdlOnly: true });
    return {
      one,
      other: edit(dice, one),
      names: dice.some(
        [...typesInUse(one)].filter((name) => name !== "Int"),
        1,
        8,
      ),
    };
  });
  let gained = 0;
  const property = fc.property(renamings, ({ one, other, names }) => {
    const rename = (sdl) => sdl.replace(/\w+/g, (word) => (names.includes(word) ? `New${word}` : word));
    const older = summaryOfSdl(withRoots(one));
    const compare = (sdl) => diffAccess(older, summaryOfSdl(sdl));
    expect(compare(rename(withRoots(one))).changes).toEqual([]);
    const { widens } = compare(withRoots(other));
    expect(compare(rename(withRoots(other))).widens).toBe(widens);
    gained += Number(widens);
  });
  fc.assert(property, { numRuns: Math.ceil(Number(DIFF_RUNS) / 2), seed: Number(DIFF_SEED), endOnFailure: true });
  expect(gained).toBeGreaterThan(Number(DIFF_RUNS) / 10);
});

/** Two schemas that both have a type and an edited copy of it. In the second, the copy has taken some of its places. */
const switches = drawn((dice) => {
  const plain = drawRules(dice, drawShape(dice), { sdlOnly: true });
  const kind = dice.pick(["inputs", "enums", "composites", "root"]);
  const list = kind === "root" ? "composites" : kind;
  const { name } =
    kind === "root"
      ? { name: "Query" }
      : dice.pick<any>(kind === "composites" ? objectsOf(plain).slice(0, -2) : plain[kind]);
  plain[list].push({ ...structuredClone(named<any>(plain[list], name)), name: name + COPY });
  if (list !== "composites") {
    // A rule on an input that no field takes is an error, so one field keeps both.
    const args = [name, name + COPY].map((type, index) => ({ name: `arg${index}`, type, marks: [] }));
    plain.composites
      .at(-1)!
      .fields.push({ name: "both", type: "Int", args, marks: [], inExtension: false, resolver: "default" });
  }
  const { fields, values } = plain[list].at(-1) as any;
  const { marks } = dice.pick<any>(fields ?? values);
  if (marks.length === 0 && dice.chance(60))
    marks.push({ says: { name: dice.pick(permissions) }, spelling: "directive" });
  const one = edit(dice, plain, (schema) => {
    const copy = named<any>(schema[list], name + COPY);
    const members = copy.fields ?? copy.values;
    return [...(copy.marks ? [copy] : []), ...members, ...members.flatMap(({ args = [] }) => args)];
  });

  const other = structuredClone(one);
  // A name has one signature throughout the schema, as interfaces demand.
  const places = [
    ...other.composites.flatMap(({ fields }) =>
      fields.flatMap((field) => [field, ...field.args].map((at) => ({ at, group: field.name }))),
    ),
    ...other.inputs.flatMap(({ name: group, fields }) => fields.map((at) => ({ at, group }))),
  ].filter(({ at, group }) => kind !== "root" && group !== "both" && namedType(at.type) === name);
  const groups = dice.some([...new Set(places.map(({ group }) => group))], 1, 2);
  for (const { at } of places.filter(({ group }) => groups.includes(group)))
    at.type = at.type.replace(name, name + COPY);
  return { one, other, name, kind };
});

/** Whether some caller gains a way: the same one, or one of a type whose place `to` has taken from `from`. */
function gainsThroughSwitch(older, newer, [from, to], options) {
  const [before, after] = [older, newer].map(({ schema }) =>
    waysThrough({ ...schema, policies: [] }, { ...options, visits: 2 }),
  );
  const returned = ({ schema }) => objectsOf(schema).flatMap(({ fields }) => fields.map(({ type }) => namedType(type)));
  const isSwitched = older.query !== newer.query || returned(older).join() !== returned(newer).join();
  const counterparts = (way) => {
    const owners = [way, ...(isSwitched && way.startsWith(`${from}.`) ? [way.replace(from, to)] : [])];
    return owners.map((each) => (after.has(each) ? each : each.replace(` on ${from}`, ` on ${to}`)));
  };
  return [...before].some(([way, rules]) =>
    counterparts(way).some(
      (each) => JSON.stringify(rules) !== JSON.stringify(after.get(each)) && gains(rules, after.get(each)),
    ),
  );
}

it("reports wider access when a switch of an input, enum, object or root type gives some caller more", () => {
  const seen = { inputs: 0, enums: 0, composites: 0, root: 0, nothing: 0 };
  const property = fc.property(switches, ({ one, other, name, kind }) => {
    const sides = [one, other].map((schema) => {
      const query = kind === "root" && schema === other ? name + COPY : "Query";
      return { schema, query, summary: summaryOfSdl(withRoots(schema, query)) };
    });
    const names = [name, name + COPY];
    for (const [[older, newer], types] of [
      [sides, names],
      [sides.toReversed(), names.toReversed()],
    ] as any) {
      const { widens } = diffAccess(older.summary, newer.summary);
      // In between lies a policy on a required input field, which `diff` takes for another question in another type.
      if (widens) expect(gainsThroughSwitch(older, newer, types, { byPath: false })).toBe(true);
      else expect(gainsThroughSwitch(older, newer, types, { byPath: true })).toBe(false);
      seen[widens ? kind : "nothing"]++;
    }
  });
  fc.assert(property, { numRuns: Math.ceil(Number(DIFF_RUNS) / 2), seed: Number(DIFF_SEED), endOnFailure: true });
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(Number(DIFF_RUNS) / 100);
});
