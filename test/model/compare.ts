import { versionInfo, type ExecutionResult } from "graphql";
import { ownErrorReason, type Failure, type Prediction } from "./execute.js";
import { faultReason, toldToClient, toldToHook, withPolicy } from "./questions.js";
import { newlyDenied } from "./rollout.js";
import { secretCause, spell, type Observation } from "./serve.js";
import { fingerprint } from "./world.js";

interface Allowances {
  maxDenialErrors?: number;
  authorityReads?: number;
}

function reasonOf({ code, permissions }: { code?: unknown; permissions?: unknown }) {
  if (code === faultReason || code === ownErrorReason) return code;
  return [code, ...(Array.isArray(permissions) ? permissions.toSorted() : ["(no list of permissions)"])].join(" ");
}

/** Once a position is null, graphql-js may or may not run and report what lies below it. */
const isCutOff = (failures: Failure[], path: string) => failures.some(({ nulls }) => path.startsWith(`${nulls}/`));

function* errorDifferences({ failures }: Prediction, { errors = [] }: ExecutionResult) {
  const reported: Failure[] = [];
  for (const error of errors) {
    const path = spell(error.path ?? []);
    const reason = reasonOf(error.extensions);
    const failure = failures.find((one) => one.path === path);
    if (!failure?.reasons.map(toldToClient).includes(reason)) {
      yield `error at ${path}: got ${reason} (${error.message}), expected ${failure?.reasons.join(" or ") ?? "none"}`;
      continue;
    }
    if (reported.some((other) => other === failure || (other.group && other.group === failure.group))) {
      yield `error at ${path}: reported again`;
    }
    if (!error.locations?.length) yield `error at ${path}: has no locations`;
    if (JSON.stringify(error).includes(secretCause)) yield `error at ${path}: tells the client the cause`;
    if (/policy/i.test(JSON.stringify(error))) yield `error at ${path}: tells the client of a policy`;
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

function* auditDifferences({ failures, standIns }: Prediction, { denials, result }: Observation) {
  if (denials === undefined) return;
  for (const denial of denials) {
    const [path, reason] = [spell(denial.path), withPolicy(reasonOf(denial), denial.policy)];
    const reasons = failures.find((failure) => failure.path === path)?.reasons ?? standIns.get(path) ?? [];
    if (!reasons.map(toldToHook).includes(reason))
      yield `onDenied at ${path}: got ${reason}, expected ${reasons.join(" or ") || "none"}`;
  }
  for (const { path = [], extensions } of result.errors ?? []) {
    const wasTold = denials.some((denial) => spell(denial.path) === spell(path));
    if (extensions.code !== ownErrorReason && !wasTold) yield `onDenied at ${spell(path)}: was not called`;
  }
}

function* announcementDifferences(
  { allowed, failures, coordinates, resolvers, standIns }: Prediction,
  seen: Observation,
) {
  if (seen.allowed === undefined) return;
  const told = seen.allowed.map(({ coordinate }) => coordinate);
  // A write is told before its result is checked.
  const isDenied = (path: string) =>
    standIns.has(path) || failures.some((one) => one.path === path && one.reasons[0] !== ownErrorReason);
  const isWrite = (path: string) => coordinates.get(`/${path.split("/")[1]}`)!.startsWith("Mutation.");
  const ran = new Set(
    [...resolvers.keys()].filter((path) => isWrite(path) || !isDenied(path)).map((path) => coordinates.get(path)),
  );
  for (const [index, coordinate] of told.entries()) {
    if (!ran.has(coordinate)) yield `onAllowed of ${coordinate}: called, but it is forbidden`;
    if (told.indexOf(coordinate) < index) yield `onAllowed of ${coordinate}: called again`;
  }
  for (const [path, held] of allowed) {
    // A failed item nulls its list before the field is over.
    if (isCutOff(failures, path) || failures.some((one) => one.path.startsWith(`${path}/`))) continue;
    const { permissions } = seen.allowed[told.indexOf(coordinates.get(path)!)] ?? {};
    if (!permissions || held.some((name) => !permissions.includes(name)))
      yield `onAllowed at ${path}: got ${permissions}, expected ${held}`;
  }
  for (const path of standIns.keys()) {
    const wasTold = seen.denials!.some((denial) => spell(denial.path) === path);
    if (!wasTold && !isCutOff(failures, path)) yield `onDenied at ${path}: was not told of a stand-in`;
  }
}

function* limitDifferences({ errors = [] }: ExecutionResult, limit: number) {
  const counted = [...new Set(errors)].filter(
    ({ path = [], extensions }) => path.length > 1 && extensions.code !== ownErrorReason,
  );
  if (counted.length > Math.max(limit, 1)) yield `errors: ${counted.length}, past the limit of ${limit}`;
}

/** That the response is the same as without shadow rules needs no check here, since the prediction ignores them. */
export function* shadowDifferences(
  today: Prediction,
  inForce: Prediction,
  { shadowed }: Observation,
  mayOverReport: boolean,
  losesFilter: boolean,
) {
  // Items that a filter drops today would then shift the others, and meet rules that are in force already.
  for (const { path, coordinate } of losesFilter ? [] : newlyDenied(today, inForce)) {
    today.events.add("newly denied by a shadow rule");
    if (!shadowed.includes(coordinate) && !isCutOff(today.failures, path)) yield `shadow at ${path}: not reported`;
  }
  if (new Set(shadowed).size < shadowed.length) yield `shadow: reported again, in ${shadowed}`;
  if (shadowed.length > 0 && inForce.failures.length === 0 && !mayOverReport)
    yield `shadow: reported ${shadowed}, which would pass`;
}

/** Every way in which what the library did is not what the model allows. */
export function* differences(
  expected: Prediction,
  seen: Observation,
  { maxDenialErrors, authorityReads = 1 }: Allowances = {},
) {
  if (JSON.stringify(seen.result.data) !== JSON.stringify(expected.data)) {
    yield `data: got ${JSON.stringify(seen.result.data)}, expected ${JSON.stringify(expected.data)}`;
  }
  yield* maxDenialErrors === undefined
    ? errorDifferences(expected, seen.result)
    : limitDifferences(seen.result, maxDenialErrors);
  yield* auditDifferences(expected, seen);
  yield* announcementDifferences(expected, seen);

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
  for (const path of seen.wrappers) {
    if (!expected.resolvers.has(path)) yield `wrapper at ${path}: ran, but is forbidden`;
  }
  for (const [question, times] of seen.policies) {
    const most = expected.policies.get(question) ?? 0;
    if (times > most) yield `policy at ${question}: asked ${times} times, though its answer matters ${most} times`;
  }

  if (seen.causes.length === 0 && seen.result.errors?.some((error) => reasonOf(error.extensions) === faultReason)) {
    yield "fault: the server's owner was not told the cause";
  }
  if (seen.authorityReads > authorityReads) yield `authorities: read ${seen.authorityReads} times`;
  if (seen.storeReads > 1) yield `live rules: read ${seen.storeReads} times`;
  // On graphql 16, a list that a denial could null gets its items as promises.
  const mayWait = versionInfo.major < 17 && expected.events.has("list of non-null objects");
  if (seen.returnedPromise && !seen.wasGivenPromise && !mayWait) {
    yield "execution: asynchronous, though nothing in the application was";
  }
  for (const reason of seen.unhandled) yield `unhandled rejection: ${String(reason)}`;
}
