import { assertSchema, execute, getOperationAST, GraphQLError, OperationTypeNode } from "graphql";
import { parse, subscribe, validate } from "graphql";
import type { DocumentNode, ExecutionArgs, ExecutionResult, GraphQLSchema, OperationDefinitionNode } from "graphql";
import { toCaller, type Authorities } from "../decide/caller.js";
import { isDenialError } from "../enforce/denial/denial-error.js";
import { setRequestState } from "../enforce/request-state.js";
import { ensureGuarded } from "../protect/ensure-guarded.js";
import { checkKeys } from "../util/check-options.js";
import { didYouMean } from "../util/near-match.js";
import { contextFor } from "./run-context.js";

export interface RunOptions {
  readonly variables?: Readonly<Record<string, unknown>>;
  /** What resolvers and policies need, such as the user. What they assign to it stays in the run. */
  readonly context?: object;
  readonly operationName?: string;
  readonly rootValue?: unknown;
}

/** What `runAs` resolves to. */
export interface RunResult {
  /** As a client would receive it. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- a test reads what its own operation selected
  readonly data: any;
  /** The denied paths, such as `employees.0.salary`, sorted. */
  readonly denied: string[];
  /** Every error but the denials: those of resolvers, and of policies that threw. */
  readonly errors: GraphQLError[];
}

type Path = readonly (string | number)[];

/**
 * Runs an operation on a protected schema as a caller with these authorities, or as an anonymous one for `null`.
 * Rejects if the operation cannot run, so that a typo never passes for "nothing was denied".
 *
 * The authorities are also put in `context.authorities`. If the context is an instance of a class, its methods and
 * private fields work. A method sees the run's `this.authorities` until its first `await`, unless the instance is frozen
 * or sealed.
 *
 * @example
 * const { denied } = await runAs(schema, ["employee:read"], "{ employees { name salary } }");
 * expect(denied).toEqual(["employees.0.salary"]);
 */
export async function runAs(
  schema: GraphQLSchema,
  authorities: Authorities | PromiseLike<Authorities>,
  source: string | DocumentNode,
  options: RunOptions = {},
): Promise<RunResult> {
  checkKeys("runAs", options, ["variables", "context", "operationName", "rootValue"]);
  const { variables = {}, context: given = {}, operationName, rootValue } = options;
  ensureGuarded(assertSchema(schema));
  const document = typeof source === "string" ? parse(source) : source;
  refuseIfAny(validate(schema, document));
  const operation = getOperationAST(document, operationName) ?? undefined;
  if (operation !== undefined) refuseIfAny(undeclaredVariables(operation, variables));

  const held = await authorities;
  const context = contextFor(given, held);
  // `isItsError`: an error at that path is the refusal itself. A failure, or the error of a stand-in, is listed too.
  const denials = new Map<string, { path: Path; isItsError: boolean }>();
  setRequestState(context, {
    context,
    operation,
    variables,
    caller: toCaller(held),
    markPrivate: () => undefined,
    onDenied: (path, code, hasError) =>
      denials.set(path.join("."), { path, isItsError: hasError && code !== "INTERNAL_SERVER_ERROR" }),
  });

  const args = { schema, document, contextValue: context, variableValues: variables, operationName, rootValue };
  const isSubscription = operation?.operation === OperationTypeNode.SUBSCRIPTION;
  const { data, errors = [] } = await (isSubscription ? openAndClose(args) : execute(args));
  if (!data) refuseIfAny(errors.filter(({ path }) => path === undefined));
  // A subschema's guards know only its own paths.
  for (const { path = [], extensions } of errors.filter(isDenialError)) {
    const key = path.join(".");
    if (!denials.has(key)) denials.set(key, { path, isItsError: extensions.code !== "INTERNAL_SERVER_ERROR" });
  }
  return {
    data: JSON.parse(JSON.stringify(data ?? null)) as unknown,
    denied: [...denials].sort(([, left], [, right]) => comparePaths(left.path, right.path)).map(([path]) => path),
    errors: errors.filter(({ path }) => denials.get(path?.join(".") ?? "")?.isItsError !== true),
  };
}

// graphql ignores them, and the input that was meant would go unsent and its rule unasked.
function undeclaredVariables(operation: OperationDefinitionNode, variables: object): GraphQLError[] {
  const declared = (operation.variableDefinitions ?? []).map(({ variable }) => variable.name.value);
  return Object.keys(variables)
    .filter((name) => !declared.includes(name))
    .map((name) => new GraphQLError(`It declares no variable ${JSON.stringify(name)}.${didYouMean(name, declared)}`));
}

function refuseIfAny(errors: readonly GraphQLError[]): void {
  if (errors.length === 0) return;
  throw new AggregateError(
    errors,
    `runAs: the operation cannot run. ${errors.map(({ message }) => message).join(" ")}`,
  );
}

async function openAndClose(args: ExecutionArgs): Promise<ExecutionResult> {
  const stream = await subscribe(args);
  if (!(Symbol.asyncIterator in stream)) return stream;
  await stream.return();
  return {};
}

// The order of denials depends on which resolver finishes first, and a test must not.
function comparePaths(left: Path, right: Path): number {
  for (const [index, key] of left.entries()) {
    const other = right[index];
    if (key !== other) return other === undefined || key > other ? 1 : -1;
  }
  return left.length - right.length;
}
