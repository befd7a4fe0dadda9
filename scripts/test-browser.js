// Runs test/browser in the Chromium that CHROMIUM_PATH names, or else the first one on the PATH.
import { spawnSync } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];

function isExecutable(file) {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

const { CHROMIUM_PATH, PATH = "" } = process.env;
const onPath = NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)));
const chromium = (CHROMIUM_PATH ? [CHROMIUM_PATH] : onPath).find(isExecutable);
if (chromium === undefined) {
  console.error(
    CHROMIUM_PATH
      ? `CHROMIUM_PATH is ${JSON.stringify(CHROMIUM_PATH)}, which is no executable file.`
      : 'The browser tests need Chromium. Install it (on Debian, "apt-get install chromium"), or set CHROMIUM_PATH.',
  );
  process.exit(1);
}

const vitest = join(dirname(createRequire(import.meta.url).resolve("vitest/package.json")), "vitest.mjs");
const { status } = spawnSync(
  process.execPath,
  [vitest, "run", "--config", "test/browser/vitest.config.ts", ...process.argv.slice(2)],
  { stdio: "inherit", env: { ...process.env, CHROMIUM_PATH: chromium } },
);
process.exit(status ?? 1);
