import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";

/**
 * A TCP relay to the test's own database. If `lastBytes` returns a buffer for what a client sends, that is the last that
 * the server hears from it, as if its process had frozen.
 */
export async function relayTo(url, lastBytes: (data: Buffer) => Buffer | undefined = () => undefined) {
  const target = new URL(url);
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (client) => {
    const database = connect({ port: Number(target.port), host: target.hostname, noDelay: true });
    for (const socket of [client, database]) sockets.add(socket.on("error", () => undefined));
    database.pipe(client);
    client.on("close", () => database.end());
    client.on("data", (data: Buffer) => {
      const last = lastBytes(data);
      database.write(last ?? data);
      if (last === undefined) return;
      client.removeAllListeners("data");
      relay.frozen++;
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as any;

  const relay = {
    url: Object.assign(new URL(url), { port }).href,
    frozen: 0,
    /** Cuts every connection, and refuses new ones. */
    stop() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
    start: () => once(server.listen(port, "127.0.0.1"), "listening"),
  };
  onTestFinished(relay.stop);
  return relay;
}
