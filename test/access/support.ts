import fc from "fast-check";
import { validateSchema } from "graphql";
import { scenarios } from "../model/generate/scenario.js";
import { serve } from "../model/serve.js";
import { mistakesIn } from "../model/start-up.js";

/** The reference model's scenarios whose schema starts, each with that schema served. */
export function* servedScenarios(count, operations, callers) {
  const seed = Number(process.env.SEED ?? 1);
  for (const scenario of fc.sample(scenarios(operations, callers), { numRuns: count, seed })) {
    const served = serve(scenario.schema, scenario.server);
    if (validateSchema(served.unprotected).length === 0 && mistakesIn(scenario.schema).next().done) {
      yield { ...scenario, served };
    }
  }
}
