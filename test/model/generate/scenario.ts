import type { Caller, LiveStore, Operation, Schema } from "../description.js";
import type { Server } from "../serve.js";
import { drawCaller } from "./caller.js";
import { drawn } from "./dice.js";
import { drawOperation } from "./operation.js";
import { drawRollout } from "./rollout.js";
import { drawRules, drawStore } from "./rules.js";
import { drawShape } from "./shape.js";

/**
 * A case is one operation by one caller, on the data that grows from `rootId`. Cases share schemas and operations,
 * since building and validating those costs far more than running them.
 */
export interface Scenario {
  requests: { callers: { caller: Caller; rootId: number; store: LiveStore }[]; operation: Operation }[];
  schema: Schema;
  server: Server;
}

export const scenarios = (operationsPerSchema: number, callersPerOperation: number) =>
  drawn((dice): Scenario => {
    const schema = drawRollout(dice, drawRules(dice, drawShape(dice)));
    return {
      requests: Array.from({ length: operationsPerSchema }, () => ({
        callers: Array.from({ length: callersPerOperation }, () => ({
          caller: drawCaller(dice),
          rootId: dice.int(0, 1_000_000),
          store: drawStore(dice, schema),
        })),
        operation: drawOperation(dice, schema),
      })),
      schema,
      server: {
        typesBy: dice.pick(["__typename", "resolveType", "async resolveType", "isTypeOf"]),
        authoritiesBy: dice.pick(["context", "option"]),
        reusesContext: dice.chance(30),
        audits: dice.chance(50),
        maxDenialErrors: dice.chance(8) ? dice.int(0, 2) : undefined,
        afterwards: (["assigned", "wrapped", "protected again", "wrapped", "copied"] as const).filter(() =>
          dice.chance(15),
        ),
      },
    };
  });

/** Schemas of which about half hold a mistake that must stop the start. */
export const doubtfulSchemas = drawn((dice) => drawRules(dice, drawShape(dice), { mistake: true }));
