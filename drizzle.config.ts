import { mkdirSync } from "node:fs";
import { defineConfig } from "drizzle-kit";

const url = process.env.DATABASE_URL;

// PGlite makes its own folder, but not that folder's parent.
if (!url) mkdirSync(".data", { recursive: true });

export default defineConfig({
  dialect: "postgresql",
  schema: "./schema/*tables.ts",
  out: "./schema/migrations",
  ...(url ? { dbCredentials: { url } } : { driver: "pglite", dbCredentials: { url: ".data/library" } }),
});
