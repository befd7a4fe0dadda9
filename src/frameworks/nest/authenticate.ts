import { HttpException } from "@nestjs/common";
import type { ProtectOptions } from "../../protect/options.js";
import type { GuardSource } from "./find-guard.js";
import { runGuards } from "./run-guards.js";
import { addSocketRequest } from "./socket-request.js";

type ReadAuthorities = NonNullable<ProtectOptions["authorities"]>;

/** Has the application's guards run before each reading of the authorities. A caller whom one refuses is anonymous. */
export function withAuthentication(options: ProtectOptions, findGuards: () => Promise<GuardSource[]>): ProtectOptions {
  const { authorities = (context: { authorities?: string[] }) => context.authorities } = options;
  // `protectSchema` reports it.
  if (typeof authorities !== "function") return options;
  const afterGuards: ReadAuthorities = async (context: object) => {
    const guards = await findGuards();
    addSocketRequest(context);
    // The answer serves the whole operation, so the guards are told of no field.
    const isAccepted = await runGuards(guards, [undefined, {}, context, undefined]).catch(falseIfRefusal);
    return isAccepted ? authorities(context) : null;
  };
  return { ...options, authorities: afterGuards };
}

function falseIfRefusal(error: unknown): false {
  if (error instanceof HttpException && error.getStatus() >= 400 && error.getStatus() < 500) return false;
  throw error;
}
