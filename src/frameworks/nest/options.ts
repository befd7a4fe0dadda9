import type { CanActivate, Type } from "@nestjs/common";
import type { ProtectOptions } from "../../protect/options.js";
import { checkServerOptions, SERVER_OPTIONS, type ServerOptions } from "../../servers/options.js";
import { isRecord } from "../../util/check-options.js";
import { describeValue } from "../../util/describe-value.js";

export type Guard = CanActivate | Type<CanActivate>;

/** The `permissions` of a `GraphQLModule`, by who reads them. */
export interface SplitOptions {
  readonly guards: readonly Guard[];
  readonly protectOptions: ProtectOptions;
  readonly serverOptions: ServerOptions;
}

/** Whatever is not Nest's or the server's goes to `protectSchema`, which refuses what it does not know. */
export function splitOptions(given: unknown = {}): SplitOptions {
  if (!isRecord(given)) {
    throw new TypeError(`GraphQLModule: expected "permissions" to be an object, got ${describeValue(given)}.`);
  }
  const { authenticate, ...others } = given;
  const isForServer = ([key]: [string, unknown]): boolean => (SERVER_OPTIONS as readonly string[]).includes(key);
  const entries = Object.entries(others);
  const serverOptions = Object.fromEntries(entries.filter(isForServer));
  checkServerOptions("GraphQLModule's permissions", serverOptions);
  return {
    // A circular import gives undefined, which must not pass for "no guard".
    guards: "authenticate" in given ? readGuards(authenticate) : [],
    protectOptions: Object.fromEntries(entries.filter((entry) => !isForServer(entry))),
    serverOptions,
  };
}

function readGuards(given: unknown): Guard[] {
  const guards: unknown[] = Array.isArray(given) && given.length > 0 ? given : [given];
  return guards.map((guard) => {
    const isClass = typeof guard === "function" && guard.prototype !== undefined;
    if (isClass || isGuardInstance(guard)) return guard as Guard;
    throw new TypeError(
      `GraphQLModule: expected "permissions.authenticate" to be a guard, its class or a list of them, ` +
        `got ${describeValue(guard)}.${guard === undefined ? " Look for a circular import." : ""}`,
    );
  });
}

export function isGuardInstance(value: unknown): value is CanActivate {
  return typeof (value as Partial<CanActivate> | null | undefined)?.canActivate === "function";
}
