import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
import { PrismaPg } from "@prisma/adapter-pg";

const require = createRequire(import.meta.url);
const isVersion6 = require("prisma/package.json").version.startsWith("6.");

// Prisma would otherwise report its use, and download an engine that only its migrations need.
const env = { ...process.env, CHECKPOINT_DISABLE: "1", PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };

/** Generates a client for these models into `folder`/client, and connects it. `close` removes the folder. */
export async function generateClient(models, url, options = {}) {
  mkdirSync(".data", { recursive: true });
  const folder = mkdtempSync(join(process.cwd(), ".data", "prisma-"));
  const schema = `
    generator client {
      provider = "prisma-client"
      output = "./client"
      ${isVersion6 ? 'engineType = "client"' : ""}
    }
    datasource db {
      provider = "postgresql"
      ${isVersion6 ? 'url = env("DATABASE_URL")' : ""}
    }
    ${models}`;
  writeFileSync(join(folder, "schema.prisma"), schema);
  const program = join(require.resolve("prisma/package.json"), "../build/index.js");
  await promisify(execFile)(process.execPath, [program, "generate"], { cwd: folder, env });
  const { PrismaClient } = await import(join(folder, "client/client.ts"));
  const prisma = new PrismaClient({ adapter: new PrismaPg({ connectionString: url }), ...options });
  async function close() {
    await prisma.$disconnect();
    rmSync(folder, { recursive: true });
  }
  return { prisma, folder, close };
}
