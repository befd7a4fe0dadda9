import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

export interface Settings {
  port: number;
  /** Without one, the data lives in PGlite. */
  databaseUrl: string | undefined;
  dataFolder: string;
}

/** An empty variable counts as unset. */
export function readSettings({ PORT, DATABASE_URL, EXAMPLE_DATA_DIR }: NodeJS.ProcessEnv): Settings {
  if (PORT && (!/^\d+$/.test(PORT) || Number(PORT) > 65535)) {
    throw new Error(`PORT must be a number from 0 (any free port) to 65535, but is ${JSON.stringify(PORT)}.`);
  }
  if (DATABASE_URL && !/^postgres(ql)?:\/\//.test(DATABASE_URL)) {
    throw new Error("DATABASE_URL must look like postgres://user:password@host:5432/database. Unset it to use PGlite.");
  }
  return {
    port: Number(PORT || 4000),
    databaseUrl: DATABASE_URL || undefined,
    dataFolder: resolve(EXAMPLE_DATA_DIR || fileURLToPath(new URL(".data", import.meta.url))),
  };
}
