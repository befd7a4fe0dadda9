// The properties: the library does what the model says.
import fc from "fast-check";
import { parse, validate, validateSchema, type GraphQLSchema } from "graphql";
import { collectPermissions, PermissionConfigError } from "graphql-granular-permissions";
import { fieldRules, inputFieldRules, permissionsOf, typeRules } from "./access.js";
import { differences, shadowDifferences } from "./compare.js";
import { objectsOf, possibleTypes, type Schema } from "./description.js";
import { predict } from "./execute.js";
import { doubtfulSchemas, scenarios, type Scenario } from "./generate/scenario.js";
import { describeSchema, printOperation } from "./print.js";
import { hasValidRollout, losesFallback, withShadowInForce } from "./rollout.js";
import { serve, type Server } from "./serve.js";
import { Shares } from "./shares.js";
import { mistakesIn } from "./start-up.js";

export class Disagreement extends Error {}

/** What `npm test` runs in CI. */
export const everydayRun = { cases: 30_000, schemas: 300, seed: 1 };

export interface RunOptions {
  seed: number;
  /** Whether to cut a failing case down before reporting it. Default: true. */
  shrink?: boolean;
}

/** Nothing if graphql-js refuses the input, as it often does while a case shrinks. */
function ifValid<T>(make: () => T, errorsIn: (made: T) => readonly unknown[]) {
  try {
    const made = make();
    return errorsIn(made).length === 0 ? made : undefined;
  } catch {
    return undefined;
  }
}

/** Shrinking may also leave an interface with no implementation, of which the application has no value to return. */
const serveIfValid = (schema: Schema, server: Server) =>
  ifValid(
    () => serve(schema, server),
    ({ unprotected }) => [
      ...validateSchema(unprotected),
      ...schema.composites.filter(({ name }) => possibleTypes(schema, name).length === 0),
    ],
  );

const disagreement = (schema: Schema, details: string[]) =>
  new Disagreement([...details, describeSchema(schema)].join("\n\n"));

async function checkScenario({ schema, server, requests }: Scenario, shares: Shares) {
  const served = serveIfValid(schema, server);
  const inForce = withShadowInForce(schema);
  const isValid = () => [schema, inForce].every((each) => mistakesIn(each).next().done) && hasValidRollout(schema);
  const guarded = served && isValid() && start(schema, served.protect);
  for (const { operation, callers } of requests) {
    const source = printOperation(operation);
    const document =
      guarded &&
      ifValid(
        () => parse(source),
        (parsed) => validate(guarded, parsed),
      );
    for (const { caller, rootId, store } of callers) {
      if (!document) {
        shares.add([]);
        continue;
      }
      const expected = predict(schema, operation, caller, rootId, store);
      if (expected.isAmbiguous) {
        shares.add(["valid"]);
        continue;
      }
      const seen = await served.run(guarded, operation, document, caller, rootId, store);
      // Real rules never reuse what shadow rules have read.
      const authorityReads = schema.shadow ? 2 : 1;
      const found = [...differences(expected, seen, { maxDenialErrors: server.maxDenialErrors, authorityReads })];
      if (schema.shadow) {
        // A shadow rule cannot read an iterator, sees items before a filter drops them, and
        // one that takes a fallback rule's place may be laxer.
        const mayOverReport =
          expected.failures.length > 0 ||
          ["iterator of objects", "filtered result"].some((event) => expected.events.has(event));
        found.push(
          ...shadowDifferences(
            expected,
            predict(inForce, operation, caller, rootId, store),
            seen,
            mayOverReport,
            expected.events.has("filtered result") &&
              [...expected.coordinates.values()].some((each) => losesFallback(schema, inForce, each)),
          ),
        );
      }
      if (found.length > 0) {
        const variables = Object.fromEntries(operation.variables.map(({ name, provided }) => [name, provided]));
        throw disagreement(schema, [
          found.join("\n"),
          source,
          JSON.stringify({ whenDenied: schema.whenDenied, shadow: schema.shadow, hasNeeds: schema.hasNeeds }),
          JSON.stringify({ variables, caller, store, server }),
        ]);
      }
      const changes = expected.events.has("deny") ? (server.afterwards ?? []).map((how) => `denied when ${how}`) : [];
      shares.add(["valid", ...expected.events, ...changes]);
    }
  }
}

/** The protected schema, or nothing if the start is refused. Either way the model must agree. */
function start(schema: Schema, protect: () => GraphQLSchema) {
  const mistakes = [...mistakesIn(schema)];
  let guarded: GraphQLSchema;
  try {
    guarded = protect();
  } catch (error) {
    if (mistakes.length > 0 && error instanceof PermissionConfigError) return undefined;
    throw disagreement(schema, [`start: failed with ${String(error)}`]);
  }
  if (mistakes.length > 0) throw disagreement(schema, [`start: succeeded despite ${mistakes.join("; ")}`]);

  const collected = collectPermissions(guarded).map(({ name }) => name);
  const enforced = [
    ...objectsOf(schema).flatMap((type) => typeRules(schema, type)),
    ...objectsOf(schema).flatMap((type) => type.fields.flatMap((field) => fieldRules(schema, type, field))),
    ...schema.inputs.flatMap(({ name, fields }) => fields.flatMap((field) => inputFieldRules(schema, name, field))),
  ];
  const missing = [...enforced.flatMap(permissionsOf), ...schema.permissions].find((name) => !collected.includes(name));
  if (missing) throw disagreement(schema, [`catalog: lacks ${missing}`]);
  return guarded;
}

async function assert<T>(property: fc.IAsyncProperty<T>, numRuns: number, { seed, shrink = true }: RunOptions) {
  const { failed, errorInstance } = await fc.check(property, { numRuns, seed, endOnFailure: !shrink });
  if (!failed) return;
  if (errorInstance instanceof Disagreement) throw new Disagreement(`With seed ${seed}:\n${errorInstance.message}`);
  throw errorInstance;
}

/** Compares the data, the errors, and the resolvers and policies that ran. */
export async function checkOperations(cases: number, options: RunOptions) {
  const shares = new Shares();
  // A long run meets enough schemas even if it stays longer with each.
  const [operations, callers] = cases > 100_000 ? [40, 10] : [20, 6];
  const property = fc.asyncProperty(scenarios(operations, callers), (scenario) => checkScenario(scenario, shares));
  await assert(property, Math.ceil(cases / (operations * callers)), options);
  return shares;
}

/** Compares which schemas are refused at start-up. */
export async function checkStarts(schemas: number, options: RunOptions) {
  const server: Server = { typesBy: "__typename", authoritiesBy: "context", reusesContext: false, audits: false };
  const counts = { started: 0, refused: 0 };
  const property = fc.asyncProperty(doubtfulSchemas, async (schema) => {
    const served = serveIfValid(schema, server);
    if (served) counts[start(schema, served.protect) ? "started" : "refused"]++;
  });
  await assert(property, schemas, options);
  return counts;
}
