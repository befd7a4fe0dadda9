// Follows the quick start and then the tutorial in an empty folder, word for word. Only three things are swapped: the
// package for its tarball, the port for a free one, and the database's URL.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { freePort } from "../../test/support/ports.js";
import { startPostgres } from "../../test/support/postgres-server.js";
import { run } from "../support/processes.js";
import { manifest, root } from "../support/project.js";
import { scratch, step, tarball } from "./projects.js";

export async function checkTutorial() {
  const postgres = await startPostgres();
  const reader = {
    folder: join(scratch, "tutorial"),
    port: await freePort(),
    url: await postgres.createDatabase(),
    exports: "",
  };
  mkdirSync(reader.folder);
  try {
    for (const page of ["docs/start/quick-start.md", "docs/start/tutorial.md"]) {
      await step(`${page} works as written`, () => follow(page, reader));
    }
  } finally {
    await postgres.stop();
  }
}

async function follow(page, reader) {
  const text = readFileSync(join(root, page), "utf8")
    .replaceAll(/\b4000\b/g, reader.port)
    .replace(`npm install ${manifest.name}`, `npm install ${tarball}`)
    .replace(/postgres:\/\/\S+/, reader.url);
  let [stopServer, output, comparisons] = [undefined, "", 0];
  try {
    for (const [, file, language, code] of text.matchAll(/^(?:Save this as `(.+)`:\n\n)?```(\w+)\n([^]*?)^```$/gm)) {
      if (file !== undefined) {
        writeFileSync(join(reader.folder, file), code);
      } else if (language === "json") {
        assert.deepEqual(JSON.parse(output), JSON.parse(code));
        comparisons++;
      } else if (code.startsWith("export ")) {
        reader.exports += code;
      } else if (code.startsWith("node ")) {
        stopServer = await startServer(`${reader.exports}exec ${code}`, reader.folder);
      } else {
        assert.equal(language, "sh", `A reader would not know what to do with this:\n${code}`);
        output = await run(reader.folder, "bash", "-ec", reader.exports + code);
      }
    }
  } finally {
    await stopServer?.();
  }
  assert(comparisons > 0, "The page shows no response to compare.");
}

async function startServer(command, cwd) {
  const server = spawn("bash", ["-ec", command], { cwd, stdio: ["ignore", "pipe", "inherit"] });
  const exit = once(server, "exit");
  for await (const line of createInterface(server.stdout)) {
    if (line.startsWith("Ready at ")) return () => (server.kill(), exit);
  }
  throw new Error("The server ended before it was ready.");
}
