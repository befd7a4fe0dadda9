// Lets `npm start` and `npm test` work on a fresh clone, and after a pull that changed the dependencies.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));

// Prisma would otherwise report its use, and download an engine that only its migrations need.
const env = { CHECKPOINT_DISABLE: "1", PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, ...process.env };

function isInstalled([folder, locked]) {
  if (folder === "" || locked.optional || locked.devOptional) return true;
  const manifest = `${folder}/package.json`;
  return existsSync(manifest) && readJson(manifest).version === locked.version;
}

if (!Object.entries(readJson("package-lock.json").packages).every(isInstalled)) {
  console.log("Installing the dependencies…");
  // Some packages that only the tests use ask for a newer Node.js than they need, and npm would warn of each.
  execSync("npm ci --include=dev --loglevel=error --no-audit --no-fund", { stdio: "inherit", env });
}
