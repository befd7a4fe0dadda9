import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig, type ViteUserConfig } from "vitest/config";
import { isFullRun } from "./test/support/full-run.js";
import { NODE_FLAGS } from "./test/support/node-flags.js";

const { compilerOptions } = JSON.parse(readFileSync(new URL("tsconfig.json", import.meta.url), "utf8")) as {
  compilerOptions: { paths: Record<string, [string]> };
};

/** What every kind of test run has. */
export const base = {
  resolve: {
    alias: [
      ...Object.entries(compilerOptions.paths).map(([name, [file]]) => ({
        find: new RegExp(`^${name}$`),
        replacement: fileURLToPath(new URL(file, import.meta.url)),
      })),
      // Vite would pick graphql's ES build while the dependencies load its CommonJS one, and the two do not mix.
      { find: /^graphql$/, replacement: createRequire(import.meta.url).resolve("graphql") },
    ],
  },
  test: {
    isolate: false,
    setupFiles: ["test/support/fresh-modules.ts"],
    execArgv: NODE_FLAGS,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Apollo's gateway would otherwise probe cloud metadata addresses and report to Apollo.
    env: { APOLLO_TELEMETRY_DISABLED: "true" },
  },
} satisfies ViteUserConfig;

export const globalSetup = ["test/support/shared-postgres.ts"];

// These load packages that keep classes in a registry, or patch others, for the life of the process.
const NEED_OWN_PROCESS = [
  "test/frameworks/**/*.test.ts",
  "test/servers/mercurius/**/*.test.ts",
  "test/**/*telemetry*.test.ts",
];

// Each of their tests starts a program or several, as `check:package` does.
const START_PROGRAMS = [
  "test/bundles/workerd.test.ts",
  "test/catalog/migrations.test.ts",
  "test/cli/modules.test.ts",
  "test/example/faults.test.ts",
  "test/frameworks/installed.test.ts",
  "test/frameworks/nest/jest.test.ts",
];
const leftOut = isFullRun ? [] : START_PROGRAMS;

export default defineConfig({
  test: {
    globalSetup,
    // Many tests wait on a database or a child process, so there is a worker more than there are cores.
    maxWorkers: availableParallelism() + 1,
    projects: [
      {
        ...base,
        test: { ...base.test, name: "own process", include: NEED_OWN_PROCESS, exclude: leftOut, isolate: true },
      },
      {
        ...base,
        test: {
          ...base.test,
          name: "shared process",
          include: ["test/**/*.test.ts"],
          exclude: [...NEED_OWN_PROCESS, ...leftOut],
        },
      },
    ],
  },
});
