import { readFileSync } from "node:fs";
import { globSync } from "tinyglobby";
import { defineConfig } from "vitest/config";
import { base } from "./vitest.config.js";

const CORE = "test/{util,rules,decorators,enforce,interop,protect,access,testing}/**/*.test.ts";
const usesDatabase = (file: string): boolean => /postgres|pglite/i.test(readFileSync(file, "utf8"));

export default defineConfig({
  ...base,
  test: { ...base.test, include: globSync(CORE).filter((file) => !usesDatabase(file)), maxWorkers: "100%" },
});
