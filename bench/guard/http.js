// Requests a second through each server. BENCH_SECONDS sets the time for each row; arguments choose the workloads.
import { fork } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { interleave, printHeader, printRow, quantile, ratio } from "./measure.js";

const CONNECTIONS = 8;
const REQUESTS_EACH = 20;
const SERVERS = { apollo: "Apollo Server", yoga: "Yoga", mercurius: "Mercurius with jit" };
const PEERS = { yoga: "generic-auth", mercurius: "mercurius-auth" };
const seconds = Number(process.env.BENCH_SECONDS ?? 20);
const workloads = process.argv.length > 2 ? process.argv.slice(2) : ["1", "20", "hiding"];

// Bare sockets, since an HTTP client would be slower than the server and hide any difference.
function exchange(socket, request, answer) {
  return new Promise((resolve, reject) => {
    let left = REQUESTS_EACH;
    let received = "";
    const onData = (chunk) => {
      received += chunk;
      if (!received.includes("}}", received.length - 12) && !received.includes("]}", received.length - 12)) return;
      if (!received.includes(answer)) return reject(new Error(`Unexpected answer: ${received.slice(0, 500)}`));
      received = "";
      if (--left > 0) return socket.write(request);
      socket.off("data", onData);
      resolve();
    };
    socket.on("data", onData).write(request);
  });
}

async function measure(name, workload) {
  const server = fork(new URL("http-server.js", import.meta.url), [name, workload]);
  try {
    const [{ ports, query, answer }] = await once(server, "message");
    const body = JSON.stringify({ query });
    const head = `Host: 127.0.0.1\r\nContent-Type: application/json\r\nContent-Length: ${body.length}`;
    const request = `POST /graphql HTTP/1.1\r\n${head}\r\n\r\n${body}`;
    const tasks = {};
    for (const [variant, port] of Object.entries(ports)) {
      const sockets = Array.from({ length: CONNECTIONS }, () => connect(port, "127.0.0.1").setEncoding("latin1"));
      tasks[variant] = () => Promise.all(sockets.map((socket) => exchange(socket, request, answer)));
    }
    return await interleave(tasks, { seconds });
  } finally {
    server.disconnect();
  }
}

const perSecond = (times) =>
  Math.round((CONNECTIONS * REQUESTS_EACH * 1000) / quantile(times, 0.5)).toLocaleString("en");

const rowCounts = workloads.filter((each) => each !== "hiding");
if (rowCounts.length > 0) {
  printHeader("server", "rows × 10 guarded fields", "unguarded, a second", "no checks", "this library", "a peer");
  for (const [name, title] of Object.entries(SERVERS)) {
    for (const rowCount of rowCounts) {
      const { unguarded, noChecks, ours, peer } = await measure(name, rowCount);
      const ofPeer = peer === undefined ? "" : `${PEERS[name]} ${ratio(unguarded, peer)}`;
      printRow(title, rowCount, perSecond(unguarded), ratio(unguarded, noChecks), ratio(unguarded, ours), ofPeer);
    }
  }
}
if (workloads.includes("hiding")) {
  console.log();
  printHeader("GitHub's schema on", "without hideForbidden, requests a second", "time of a warm request with it");
  for (const [name, title] of Object.entries(SERVERS)) {
    const { whole, hiding } = await measure(name, "hiding");
    printRow(title, perSecond(whole), ratio(hiding, whole));
  }
}
