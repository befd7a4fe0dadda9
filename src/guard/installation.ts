import type { Field } from "../rules/declarations.js";
import { stampOf } from "../rules/stamp.js";
import type { Guard } from "./call.js";

export type Resolvers = Pick<Field, "resolve" | "subscribe">;

/** What `protectSchema` did to a field. */
export interface Installation {
  /** Innermost first. There are several where later calls disagree on what decides access. */
  readonly guards: readonly Guard[];
  readonly before: Resolvers;
  readonly after: Resolvers;
}

export function installationOf(field: Field): Installation | undefined {
  return stampOf(field)?.guard as Installation | undefined;
}

export function guardsOf(field: Field): readonly Guard[] {
  return installationOf(field)?.guards ?? [];
}
