import { ApiError } from "./api.js";
import { button, fill, form, h, submit, type Child } from "./dom.js";

const NOTICE_MS = 5000;

const notices = h("div", { role: "status" });
const refusals = h("div", { role: "alert" });
let noticeTimer: number | undefined;

export const toasts = h("div", { class: "toasts" }, notices, refusals);

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const codeOf = (error: unknown): string | undefined => (error instanceof ApiError ? error.code : undefined);

export function notify(...message: Child[]): void {
  clearTimeout(noticeTimer);
  fill(notices, h("p", { class: "toast" }, ...message));
  noticeTimer = setTimeout(() => fill(notices), NOTICE_MS);
}

/** Stays until it is dismissed, or the next change begins. */
export function complain(title: string, reason: string): void {
  fill(notices);
  const text = h("div", {}, h("strong", {}, title), h("p", {}, reason));
  const dismiss = button("×", clearToasts, { class: "icon", "aria-label": "Dismiss" });
  fill(refusals, h("div", { class: "toast refusal" }, text, dismiss));
}

export function clearToasts(): void {
  fill(notices);
  fill(refusals);
}

/** Runs a change, and shows why if it fails. Tells whether it went through. */
export async function attempt(failure: string, work: () => Promise<unknown>): Promise<boolean> {
  fill(refusals);
  try {
    await work();
    return true;
  } catch (error) {
    const code = codeOf(error);
    if (code === "UNAUTHENTICATED") dispatchEvent(new Event("signedout"));
    const isCertain = code !== undefined && code !== "INTERNAL_SERVER_ERROR";
    complain(failure, `${messageOf(error)}${isCertain ? "" : " Refresh to see whether anything was changed."}`);
    return false;
  }
}

export function state(kind: "empty" | "locked" | "error", title: string, text: string, ...more: Child[]): HTMLElement {
  return h("section", { class: `state ${kind}` }, h("h2", {}, title), h("p", {}, text), ...more);
}

export function loading(): HTMLElement {
  const bars = Array.from({ length: 6 }, () => h("i"));
  return h("div", { class: "skeleton", role: "progressbar", "aria-label": "Loading" }, ...bars);
}

export function failed(error: unknown, retry: () => unknown): HTMLElement {
  return state("error", "Something went wrong", messageOf(error), button("Try again", retry));
}

/** Asks before something that cannot be undone. */
export function confirmed(title: string, text: string, action: string): Promise<boolean> {
  const dialog = h("dialog", { "aria-labelledby": "question" });
  const cancel = button("Cancel", () => dialog.close(), { autofocus: true });
  const actions = form("actions", () => dialog.close("yes"), cancel, submit(action, "danger"));
  document.body.append(fill(dialog, h("h2", { id: "question" }, title), h("p", {}, text), actions));
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}
