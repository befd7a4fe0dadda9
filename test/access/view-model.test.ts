import { buildSchema, isInterfaceType, isUnionType, parse, printSchema, validate, validateSchema } from "graphql";
import { visibleSchema } from "graphql-granular-permissions";
import { expect, it } from "vitest";
import { holds, isAnonymous, isBroken } from "../model/access.js";
import { describeSchema, printOperation } from "../model/print.js";
import { coordinatesOf } from "./coordinates.js";
import { servedScenarios } from "./support.js";
import { usableBy } from "./usable.js";

it("gives each caller of the reference model's schemas a valid view, with all that they can use and no more", async () => {
  const met = { views: 0, emptyQueries: 0, interfacesAsUnions: 0, validOperations: 0 };
  for (const { schema, requests, served } of servedScenarios(Number(process.env.SCHEMAS ?? 80), 5, 1)) {
    const full = served.protect();
    const documents = requests.map(({ operation }) => parse(printOperation(operation)));
    for (const { caller } of requests.flatMap(({ callers }) => callers).filter(({ caller }) => !isBroken(caller))) {
      const view = await visibleSchema(full, isAnonymous(caller) ? null : { has: (name) => holds(caller, name) });
      const about = `${JSON.stringify(caller)}\n${describeSchema(schema)}`;
      const shown = coordinatesOf(view).filter((coordinate) => coordinate !== "Query._noAccess");
      const usable = usableBy(schema, caller);
      // A caller who is denied nothing gets the schema as it is, with any type that nothing leads to.
      expect(shown, about).toEqual(view === full ? expect.arrayContaining(usable) : usable);
      expect(validateSchema(view), about).toEqual([]);
      if (view === full) continue;

      // Printing fails on a default that names a hidden value, and building on a type that is missing.
      expect(validateSchema(buildSchema(printSchema(view))), about).toEqual([]);
      const valid = documents.filter((document) => validate(view, document).length === 0);
      for (const document of valid) expect(validate(full, document), about).toEqual([]);

      met.views++;
      met.validOperations += valid.length;
      met.emptyQueries += Number("_noAccess" in view.getQueryType()!.getFields());
      met.interfacesAsUnions += Object.values(view.getTypeMap()).filter(
        (type) => isUnionType(type) && isInterfaceType(full.getType(type.name)),
      ).length;
    }
  }
  expect(met.views).toBeGreaterThan(150);
  for (const count of Object.values(met)) expect(count, JSON.stringify(met)).toBeGreaterThan(2);
});
