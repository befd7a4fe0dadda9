// After a change to tables.ts: npx drizzle-kit generate --config example-server/drizzle.config.ts
import { defineConfig } from "drizzle-kit";

export default defineConfig({
  dialect: "postgresql",
  schema: "./example-server/tables.ts",
  out: "./example-server/migrations",
});
