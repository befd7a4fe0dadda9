import { versionInfo, type ExecutionResult, type GraphQLError } from "graphql";
import { faultReason, ownErrorReason, type Failure, type Prediction } from "./execute.js";
import { secretCause, spell, type Observation } from "./serve.js";
import { fingerprint } from "./world.js";

function reasonOf({ extensions: { code, permissions } }: GraphQLError) {
  if (code === faultReason || code === ownErrorReason) return code;
  return [code, ...(Array.isArray(permissions) ? permissions.toSorted() : ["(no list of permissions)"])].join(" ");
}

/** Once a position is null, graphql-js may or may not run and report what lies below it. */
const isCutOff = (failures: Failure[], path: string) => failures.some(({ nulls }) => path.startsWith(`${nulls}/`));

function* errorDifferences({ failures }: Prediction, { errors = [] }: ExecutionResult) {
  const reported: Failure[] = [];
  for (const error of errors) {
    const path = spell(error.path ?? []);
    const reason = reasonOf(error);
    const failure = failures.find((one) => one.path === path);
    if (!failure?.reasons.includes(reason)) {
      yield `error at ${path}: got ${reason} (${error.message}), expected ${failure?.reasons.join(" or ") ?? "none"}`;
      continue;
    }
    if (reported.some((other) => other === failure || (other.group && other.group === failure.group))) {
      yield `error at ${path}: reported again`;
    }
    if (!error.locations?.length) yield `error at ${path}: has no locations`;
    if (JSON.stringify(error).includes(secretCause)) yield `error at ${path}: tells the client the cause`;
    reported.push(failure);
  }
  // Every null in the data needs an error, unless that error may have been dropped with the position it was at.
  for (const failure of failures) {
    const peers = failures.filter((other) =>
      failure.group ? other.group === failure.group : other.nulls === failure.nulls,
    );
    if (!peers.some((peer) => reported.includes(peer) || isCutOff(failures, peer.nulls))) {
      yield `error at ${failure.path}: missing, expected ${failure.reasons.join(" or ")}`;
    }
  }
}

/** Every way in which what the library did is not what the model allows. */
export function* differences(expected: Prediction, seen: Observation) {
  if (JSON.stringify(seen.result.data) !== JSON.stringify(expected.data)) {
    yield `data: got ${JSON.stringify(seen.result.data)}, expected ${JSON.stringify(expected.data)}`;
  }
  yield* errorDifferences(expected, seen.result);

  const ran = new Set<string>();
  for (const { path, args } of seen.resolvers) {
    const allowed = expected.resolvers.get(path);
    if (allowed === undefined) yield `resolver at ${path}: ran, but is forbidden`;
    else if (allowed !== fingerprint(args)) yield `resolver at ${path}: got ${fingerprint(args)}, expected ${allowed}`;
    if (ran.has(path)) yield `resolver at ${path}: ran twice`;
    ran.add(path);
  }
  for (const path of expected.resolvers.keys()) {
    if (!ran.has(path) && !isCutOff(expected.failures, path)) yield `resolver at ${path}: did not run`;
  }
  for (const call of seen.policies) {
    if (!expected.policies.has(call)) yield `policy at ${call}: ran, though its answer does not matter`;
  }

  if (seen.causes.length === 0 && seen.result.errors?.some((error) => reasonOf(error) === faultReason)) {
    yield "fault: the server's owner was not told the cause";
  }
  if (seen.authorityReads > 1) yield `authorities: read ${seen.authorityReads} times`;
  // On graphql 16, a list that a denial could null gets its items as promises.
  const mayWait = versionInfo.major < 17 && expected.events.has("list of non-null objects");
  if (seen.returnedPromise && !seen.wasGivenPromise && !mayWait) {
    yield "execution: asynchronous, though nothing in the application was";
  }
  for (const reason of seen.unhandled) yield `unhandled rejection: ${String(reason)}`;
}
