import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { FIELDS, makeRows, QUERY } from "./fixture.js";
import { interleave, printHeader, printRow, quantile, ratio } from "./measure.js";

const CONNECTIONS = 8;
const REQUESTS_EACH = 20;
const body = JSON.stringify({ query: QUERY });
const request = `POST / HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: application/json\r\nContent-Length: ${body.length}\r\n\r\n${body}`;

// Bare sockets, since an HTTP client would be slower than the server and hide any difference.
function exchange(socket, answer) {
  return new Promise((resolve, reject) => {
    let left = REQUESTS_EACH;
    let received = "";
    const onData = (chunk) => {
      received += chunk;
      if (!received.includes("}\n", received.length - 12)) return;
      if (!received.includes(answer)) return reject(new Error(`Unexpected answer: ${received.slice(0, 500)}`));
      received = "";
      if (--left > 0) return socket.write(request);
      socket.off("data", onData);
      resolve();
    };
    socket.on("data", onData).write(request);
  });
}

printHeader("rows × 10 guarded fields", "unguarded, requests a second", "this library with its plugin");
for (const rowCount of [1, 20]) {
  const rows = makeRows(rowCount).map((row) => Object.fromEntries(FIELDS.map((field) => [field, row[field]])));
  const answer = JSON.stringify({ data: { rows } });
  const server = fork(new URL("http-server.js", import.meta.url), [String(rowCount)]);
  try {
    const [ports] = await once(server, "message");
    const tasks = {};
    for (const [name, port] of Object.entries(ports)) {
      const sockets = Array.from({ length: CONNECTIONS }, () => connect(port, "127.0.0.1").setEncoding("latin1"));
      tasks[name] = () => Promise.all(sockets.map((socket) => exchange(socket, answer)));
    }
    assert.deepEqual(Object.keys(tasks), ["unguarded", "ours"]);
    const times = await interleave(tasks, { seconds: 30 });
    const perSecond = (CONNECTIONS * REQUESTS_EACH * 1000) / quantile(times.unguarded, 0.5);
    printRow(rowCount, Math.round(perSecond).toLocaleString("en"), ratio(times.unguarded, times.ours));
  } finally {
    server.disconnect();
  }
}
