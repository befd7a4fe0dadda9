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
  "test/servers/mercurius/{hiding,plugin}.test.ts",
  "test/**/*telemetry*.test.ts",
];

// `npm test` leaves these to the full run, to stay under three minutes.
const SLOW_SUITES = [
  // They start programs, as `check:package` does.
  "test/bundles/workerd.test.ts",
  "test/catalog/migrations.test.ts",
  "test/cli/modules.test.ts",
  "test/compatibility/beside-releases.test.ts",
  "test/example/*.test.ts",
  "test/frameworks/installed.test.ts",
  "test/frameworks/nest/jest.test.ts",
  "test/frameworks/type-graphql/module-formats.test.ts",
  // They run the compiler.
  "test/scripts/api-check.test.ts",
  "test/typescript/types.test.ts",
  // They wait for timeouts, or try the limits on size.
  "test/admin/limits.test.ts",
  "test/postgres/stuck-writers.test.ts",
  "test/roles/outages.test.ts",
  // They check generated cases, in a part that has tests of chosen cases too.
  "test/access/view-{execution,model}.test.ts",
  "test/admin/every-mutation.test.ts",
  "test/cli/diff-model.test.ts",
  "test/rows/{prisma,typeorm}/agreement.test.ts",
];
const leftOut = isFullRun ? [] : SLOW_SUITES;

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
