import type { CanActivate, ExecutionContext } from "@nestjs/common";
import type { GuardSource } from "./find-guard.js";

type ResolverArguments = [parent: unknown, args: unknown, context: unknown, info: unknown];

interface Subscribable {
  subscribe(observer: { next(value: unknown): void; error(error: unknown): void; complete(): void }): unknown;
}

/** Stands in for a resolver class and its method. It has no metadata, so no guard takes it for `@Public()`. */
class GraphQLPermissions {
  readonly resolve = (): undefined => undefined;
}

const { resolve: handler } = new GraphQLPermissions();

/** Asks Nest guards in turn, as Nest does, and stops at the first that refuses. */
export async function runGuards(guards: readonly GuardSource[], args: ResolverArguments): Promise<boolean> {
  const host = executionContext(args);
  for (const guardFor of guards) {
    const answer: unknown = await ((await guardFor(args[2])) as CanActivate).canActivate(host);
    if (!(isSubscribable(answer) ? await lastValueOf(answer) : answer)) return false;
  }
  return true;
}

function executionContext(args: ResolverArguments): ExecutionContext {
  const { req, res, reply } = (args[2] ?? {}) as { req?: { res?: unknown }; res?: unknown; reply?: unknown };
  const host = {
    getType: () => "graphql",
    getClass: () => GraphQLPermissions,
    getHandler: () => handler,
    getArgs: () => args,
    getArgByIndex: (index: number) => args[index],
    // Nest would give the parent here. With the request, a guard that was written for controllers works too.
    switchToHttp: () => ({
      getRequest: () => req,
      getResponse: () => res ?? reply ?? req?.res,
      getNext: () => undefined,
    }),
    switchToRpc: () => ({ getData: () => args[0], getContext: () => args[1] }),
    switchToWs: () => ({ getClient: () => args[0], getData: () => args[1], getPattern: () => args[3] }),
  };
  return host as ExecutionContext;
}

function isSubscribable(value: unknown): value is Subscribable {
  return typeof (value as Partial<Subscribable> | null | undefined)?.subscribe === "function";
}

function lastValueOf(source: Subscribable): Promise<unknown> {
  return new Promise((resolve, reject) => {
    let last: unknown;
    source.subscribe({ next: (value) => (last = value), error: reject, complete: () => resolve(last) });
  });
}
