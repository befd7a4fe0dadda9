import { HttpException } from "@nestjs/common";
import { RefusedCaller } from "../../decide/caller.js";
import type { ProtectOptions } from "../../protect/options.js";
import type { GuardSource } from "./find-guard.js";
import { runGuards } from "./run-guards.js";
import { addSocketRequest } from "./socket-request.js";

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
function withoutUser(context: object): object {
  const hidden = hideUser(context);
  const requests = ["req", "request"].flatMap((key) => {
    const request: unknown = Reflect.get(context, key);
    const value = hideUser(request);
    return value === request ? [] : [[key, { value }] as const];
  });
  return requests.length === 0 ? hidden : (Object.create(hidden, Object.fromEntries(requests)) as object);
}

function hideUser<Holder>(holder: Holder): Holder {
  if ((holder as { user?: unknown } | null | undefined)?.user == null) return holder;
  return Object.create(holder as object, { user: { value: undefined } }) as Holder;
}
