import { connect, createServer } from "node:net";
import { onTestFinished } from "vitest";

/** A TCP relay to the test's own database, whose connections can be delayed or silenced without being closed. */
export async function linkTo(url) {
  const target = new URL(url);
  const pairs = new Set<any>();
  let silent = false;
  let held: (() => void)[] | undefined;

  const server = createServer({ noDelay: true }, (client) => {
    const database = connect({ port: Number(target.port), host: target.hostname, noDelay: true });
    const pair = { client, database, silent, listens: false };
    pairs.add(pair);
    client.on("data", (data) => {
      pair.listens ||= data.includes('listen "');
      if (!pair.silent) database.write(data);
    });
    database.on("data", (data) => {
      if (pair.silent) return;
      if (held && !pair.listens) held.push(() => client.write(data));
      else client.write(data);
    });
    for (const [socket, other] of [
      [client, database],
      [database, client],
    ]) {
      socket.on("error", () => undefined).on("close", () => pair.silent || other.end());
    }
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    for (const { client, database } of pairs) [client, database].forEach((socket) => socket.destroy());
    server.close();
  });

  return {
    url: Object.assign(new URL(url), { port: (server.address() as any).port }).href,
    /** Every connection, open or new, swallows what it is sent. */
    goSilent() {
      silent = true;
      for (const pair of pairs) pair.silent = true;
    },
    /** New connections work again. Those that went silent stay so, as after a failover. */
    acceptAgain() {
      silent = false;
    },
    loseNotifications() {
      for (const pair of pairs) pair.silent ||= pair.listens;
    },
    /** Keeps back the answers to queries, but not notifications. */
    holdAnswers() {
      const answers: (() => void)[] = (held = []);
      return {
        count: () => answers.length,
        release() {
          held = undefined;
          for (const send of answers) send();
        },
      };
    },
  };
}
