import { HttpException } from "@nestjs/common";
import { RefusedCaller } from "../../decide/caller.js";
import type { ProtectOptions } from "../../protect/options.js";
import type { GuardSource } from "./find-guard.js";
import { runGuards } from "./run-guards.js";
import { addSocketRequest } from "./socket-request.js";

// By depth: `context.req`, Mercurius's `context.reply.request`, Express's `context.res.req`, and their like.
const WAYS_TO_REQUEST = [
  ["req", "request", "res", "reply"],
  ["req", "request", "raw"],
];

/** Has the application's guards run before each reading of the authorities. A caller whom one refuses is anonymous. */
export function withAuthentication(options: ProtectOptions, findGuards: () => Promise<GuardSource[]>): ProtectOptions {
  const { authorities = (context: { authorities?: string[] }) => context.authorities } = options;
  // `protectSchema` reports it.
  if (typeof authorities !== "function") return options;
  const afterGuards = async (context: object): Promise<unknown> => {
    const guards = await findGuards();
    addSocketRequest(context);
    // The answer serves the whole operation, so the guards are told of no field.
    const isAccepted = await runGuards(guards, [undefined, {}, context, undefined]).catch(falseIfRefusal);
    return isAccepted ? authorities(context) : new RefusedCaller(() => withoutUser(context));
  };
  return { ...options, authorities: afterGuards as typeof authorities };
}

function falseIfRefusal(error: unknown): false {
  if (error instanceof HttpException && error.getStatus() >= 400 && error.getStatus() < 500) return false;
  throw error;
}

/**
 * A guard may set `req.user` and then refuse. The user cannot be deleted: another field's guard may set it again, and an
 * open field may need it. So policies get a context that reads like the real one, but for the user.
 */
function withoutUser(holder: unknown, depth = 0): unknown {
  if (typeof holder !== "object" || holder === null) return holder;
  const changes: PropertyDescriptorMap = Reflect.get(holder, "user") == null ? {} : { user: { value: undefined } };
  for (const key of WAYS_TO_REQUEST[depth] ?? []) {
    const member: unknown = Reflect.get(holder, key);
    const value = withoutUser(member, depth + 1);
    if (value !== member) changes[key] = { value };
  }
  return Object.keys(changes).length === 0 ? holder : Object.create(holder, changes);
}
