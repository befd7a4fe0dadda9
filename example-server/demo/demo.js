/* global document, window, Option */
const [form, caller, query, verdict, result] = ["form", "select", "textarea", "output", "pre"].map((tag) =>
  document.querySelector(tag),
);
let latest = 0;

async function run() {
  const round = ++latest;
  const answer = await ask().catch(() => ({ errors: [{ message: "The server could not be reached." }] }));
  if (round !== latest) return;
  const denials = (answer.errors ?? []).map(({ extensions, message }) =>
    [extensions?.code ?? message, ...(extensions?.permissions ?? [])].join(" "),
  );
  verdict.textContent = [...new Set(denials)].join(", ") || "Allowed";
  verdict.className = denials.length > 0 ? "denied" : "allowed";
  result.textContent = JSON.stringify({ data: answer.data, ...answer }, null, 2);
}

async function ask() {
  const response = await fetch("/graphql", {
    method: "POST",
    headers: { "content-type": "application/json", ...(caller.value && { authorization: `Bearer ${caller.value}` }) },
    body: JSON.stringify({ query: query.value }),
  });
  return response.json();
}

function runUnlessMutation() {
  if (!/\bmutation\b/.test(query.value)) run();
}

for (const { subject, token } of await (await fetch("/callers")).json()) caller.add(new Option(subject, token));
caller.add(new Option("nobody (no token)", ""));

form.addEventListener("submit", (event) => {
  event.preventDefault();
  run();
});
caller.addEventListener("change", runUnlessMutation);
window.addEventListener("focus", runUnlessMutation);
runUnlessMutation();
