// For scripts/check-bundles.js, which builds the folder that BUNDLE names.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { defineConfig } from "vitest/config";
import { base, globalSetup } from "./vitest.config.js";

const aliases = JSON.parse(readFileSync(join(process.env.BUNDLE ?? "", "aliases.json"), "utf8")) as [string, string][];

export default defineConfig({
  resolve: { alias: aliases.map(([pattern, replacement]) => ({ find: new RegExp(pattern), replacement })) },
  test: {
    ...base.test,
    globalSetup,
    include: ["test/{servers,frameworks,interop}/**/*.test.ts"],
    // These load packages past the bundle: by `require`, in another process, or in the compiler.
    exclude: ["**/*telemetry*", "test/frameworks/**/{builders,installed,jest,module-formats,types}.test.ts"],
    setupFiles: ["test/bundles/without-console.ts"],
    server: { deps: { external: [/\.cjs$/] } },
    isolate: true,
    maxWorkers: "100%",
  },
});
