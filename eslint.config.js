import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import { importRules } from "./scripts/lint/import-rules.js";

/** Each folder of src/, and those that it builds on. */
const LAYERS = {
  util: [],
  rules: ["util"],
  decorators: ["rules"],
  decide: ["rules"],
  enforce: ["decide"],
  interop: ["enforce"],
  protect: ["decorators", "interop"],
  access: ["analysis"],
  analysis: ["protect"],
  rows: ["access"],
  postgres: ["util"],
  catalog: ["postgres", "rules"],
  roles: ["catalog"],
  "live-rules": ["roles"],
  servers: ["access", "catalog"],
  frameworks: ["servers"],
  admin: ["analysis", "live-rules"],
  cli: ["access", "analysis", "live-rules"],
  testing: ["analysis"],
};

export default defineConfig(
  globalIgnores(["api", "dist", "**/.data", "**/*.generated.ts"]),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["**/*.ts"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      // Rule<string> equals Rule only until a user declares the permission names.
      "@typescript-eslint/no-unnecessary-type-arguments": "off",
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
  {
    files: ["src/**/*.ts"],
    plugins: { imports: importRules },
    rules: { "imports/direction": ["error", LAYERS], "imports/no-cycle": "error" },
  },
  { files: ["console/**/*.ts"], plugins: { imports: importRules }, rules: { "imports/no-cycle": "error" } },
  {
    // Tests and benchmarks carry no annotations, so only the rules that catch faults without them apply.
    files: ["test/**/*.ts", "bench/**/*.ts"],
    extends: [tseslint.configs.disableTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": "off",
      "@typescript-eslint/no-explicit-any": "off",
      "@typescript-eslint/no-non-null-assertion": "off",
      "@typescript-eslint/no-floating-promises": "error",
    },
  },
);
