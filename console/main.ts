import { hasPastedToken, useToken } from "./api.js";
import { hasLiveRules, readViewer, type Viewer, type Visit } from "./data.js";
import { button, fill, h } from "./dom.js";
import { clearToasts, codeOf, failed, loading, toasts, undoOnShortcut } from "./feedback.js";
import { apiHidden, noAccess, signedOut } from "./sign-in.js";
import { assignmentsView } from "./views/assignments.js";
import { historyView } from "./views/history.js";
import { liveRulesView } from "./views/live-rules.js";
import { lookUpView } from "./views/look-up.js";
import { permissionsView } from "./views/permissions.js";
import { rolesView } from "./views/roles.js";

interface View {
  readonly id: string;
  readonly title: string;
  readonly isOffered?: (viewer: Viewer) => boolean;
  readonly open: (visit: Visit) => Promise<HTMLElement> | HTMLElement;
}

const VIEWS: [View, ...View[]] = [
  { id: "permissions", title: "Permissions", open: permissionsView },
  { id: "roles", title: "Roles", open: rolesView },
  { id: "assignments", title: "Assignments", open: assignmentsView },
  { id: "look-up", title: "Look up", open: lookUpView },
  { id: "live-rules", title: "Live rules", isOffered: hasLiveRules, open: liveRulesView },
  { id: "history", title: "History", open: historyView },
];

const tabs = VIEWS.map(({ id, title }) => h("a", { href: `#${id}` }, title));
const navigation = h("nav", { "aria-label": "Views", hidden: true }, ...tabs);
const account = h("div", { class: "account" });
const main = h("main", { tabindex: -1 });
let current = new AbortController();

/** Shows the view that the address names, read afresh. */
async function show(): Promise<void> {
  current.abort();
  const { signal } = (current = new AbortController());
  const [, id, query] = /^#?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  const view = VIEWS.find((each) => each.id === id) ?? VIEWS[0];
  tabs.forEach((tab, index) => (tab.ariaCurrent = VIEWS[index] === view ? "page" : null));
  document.title = `${view.title} · Access console`;

  if (main.contains(document.activeElement)) main.focus();
  fill(main, h("div", { class: "page" }, h("div", { class: "card" }, loading())));
  let content: HTMLElement;
  let viewer: Viewer | undefined;
  try {
    viewer = await readViewer();
    content = await view.open({ viewer, parameters: new URLSearchParams(query), signal });
  } catch (error) {
    content = explain(error);
  }
  if (signal.aborted) return;
  showAccount(viewer);
  fill(main, content);
}

function explain(error: unknown): HTMLElement {
  if (codeOf(error) === "UNAUTHENTICATED") return signedOut(show);
  if (codeOf(error) === "HIDDEN") return apiHidden(show);
  return codeOf(error) === "FORBIDDEN" ? noAccess(error, show) : failed(error, show);
}

const refresh = button("Refresh", show, { class: "button quiet" });
const forget = button("Forget token", forgetToken, { class: "button quiet" });
const who = h("div", { class: "who" });

function showAccount(viewer: Viewer | undefined): void {
  navigation.hidden = account.hidden = viewer === undefined;
  forget.hidden = !hasPastedToken();
  if (viewer === undefined) return;
  tabs.forEach((tab, index) => (tab.hidden = VIEWS[index]?.isOffered?.(viewer) === false));
  const reach = `${viewer.tenant === null ? "Global" : `Tenant ${viewer.tenant}`}${viewer.canChange ? "" : ", read only"}`;
  fill(who, h("strong", { title: viewer.actor }, viewer.actor), h("small", { title: reach }, reach));
}

function forgetToken(): Promise<void> {
  useToken(undefined);
  return show();
}

fill(account, refresh, forget, who).hidden = true;
document.body.append(
  h("header", {}, h("span", { class: "brand" }, "Access console"), navigation, account),
  main,
  toasts,
);
addEventListener("hashchange", () => {
  clearToasts();
  void show();
});
addEventListener("refresh", () => void show());
addEventListener("signedout", () => {
  current.abort();
  showAccount(undefined);
  fill(main, signedOut(show));
});
addEventListener("keydown", undoOnShortcut);
addEventListener("keydown", ({ key }) => {
  if (key === "Escape") clearToasts();
});
void show();
