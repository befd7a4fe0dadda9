import { GraphQLError, type ExecutionResult } from "graphql";
import { NAME } from "./served-schemas.js";

/** What we write into a result, under `extensions.http`. It outlasts the result's time in a cache, and Yoga omits it. */
export interface Marks {
  /** On a result that depends on its caller: the id of the execution that made it. */
  readonly madeBy?: number;
  /** On one that `useResponseCache` was told to keep only under a session. */
  readonly isPrivate?: true;
}

export function marksOf(result: unknown): Marks | undefined {
  return (result as { extensions?: { http?: Marks } } | undefined)?.extensions?.http;
}

export function withMarks(result: ExecutionResult, marks: Marks): ExecutionResult {
  const { extensions } = result;
  // A spread that adds a key costs Node.js 20 a hundredth of the whole request.
  return Object.assign({}, result, {
    extensions: extensions ? { ...extensions, http: { ...marksOf(result), ...marks } } : { http: marks },
  });
}

export function dependsOnCaller(result: unknown): boolean {
  const marks = marksOf(result);
  return marks !== undefined && (marks.madeBy !== undefined || marks.isPrivate === true);
}

/** For a transport that, unlike Yoga's own, would send the marks. */
export function withoutMarks(result: ExecutionResult): ExecutionResult {
  if (!dependsOnCaller(result)) return result;
  const { extensions, ...bare } = result;
  const others = Object.entries(extensions ?? {}).filter(([key]) => key !== "http");
  return others.length === 0 ? bare : { ...bare, extensions: Object.fromEntries(others) };
}

/** What is sent in place of a result that was made for another request, where it is too late to execute this one. */
export function refusalOfStoredAnswer(): ExecutionResult {
  const message = `${NAME}: a plugin answered with another request's guarded data. Do not let it cache this operation.`;
  return {
    errors: [new GraphQLError(message, { extensions: { code: "INTERNAL_SERVER_ERROR", http: { status: 500 } } })],
  };
}

export function isStream(result: unknown): boolean {
  return typeof result === "object" && result !== null && Symbol.asyncIterator in result;
}

interface ResultPayload {
  readonly result: unknown;
  readonly setResult: (result: ExecutionResult) => void;
}

/** For `onExecuteDone` and `onSubscribeResult`: changes a single result, or each one of a stream. */
export function changeResults(
  { result, setResult }: ResultPayload,
  change: (result: ExecutionResult) => ExecutionResult,
): { onNext(next: ResultPayload): void } | undefined {
  if (isStream(result)) return { onNext: (next) => next.setResult(change(next.result as ExecutionResult)) };
  setResult(change(result as ExecutionResult));
  return undefined;
}
