import { once } from "node:events";
import { statfsSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import pg from "pg";
import { migrationsSql } from "./migrations.js";
import { startPostgres } from "./postgres-server.js";

declare module "vitest" {
  interface ProvidedContext {
    sharedPostgres: string | undefined;
  }
}

const SETTINGS = { max_connections: 400, full_page_writes: "off", autovacuum: "off", io_method: "sync" };

/** Vitest's global set-up. It hands databases to the workers, and starts PostgreSQL when the first is asked for. */
export default async function sharePostgres(project) {
  let postgres: ReturnType<typeof startWithTemplates> | undefined;
  const listener = createServer((request, response) => {
    (postgres ??= startWithTemplates())
      .then((server) => server.copy(request.url === "/migrated" ? "migrated" : "template1"))
      .then(
        (url) => response.end(url),
        (error) => response.writeHead(500).end(String(error)),
      );
  });
  // A worker that is busy for seconds would otherwise reuse a connection just as it closes.
  listener.keepAliveTimeout = 0;
  await once(listener.listen(0, "127.0.0.1"), "listening");
  project.provide("sharedPostgres", `http://127.0.0.1:${(listener.address() as AddressInfo).port}`);

  return async () => {
    listener.close().closeAllConnections();
    await (await postgres)?.stop();
  };
}

// Copying a migrated database's files takes a sixth of the CPU that making and migrating a new one does.
async function startWithTemplates() {
  const server = await startPostgres(SETTINGS, folderInMemory());
  const first = await server.createDatabase();
  const urlOf = (name) => new URL(name, first).href;
  // `end` resolves before the socket has closed, so the pool may still hear the server stop.
  const admin = new pg.Pool({ connectionString: first, max: 1, idleTimeoutMillis: 0 }).on("error", () => undefined);
  await admin.query("create database migrated");
  const template = new pg.Client(urlOf("migrated"));
  await template.connect();
  await template.query(migrationsSql());
  await template.end();

  let copies = 0;
  return {
    async copy(source) {
      const name = `copy_${++copies}`;
      await admin.query(`create database ${name} template ${source} strategy file_copy`);
      return urlOf(name);
    },
    stop: () => admin.end().then(server.stop),
  };
}

// A run copies gigabytes of databases, and deleting them from a disk takes many seconds.
function folderInMemory() {
  try {
    const { bavail, bsize } = statfsSync("/dev/shm");
    return bavail * bsize > 16e9 ? "/dev/shm" : undefined;
  } catch {
    return undefined;
  }
}
