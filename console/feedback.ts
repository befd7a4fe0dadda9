import { ApiError } from "./api.js";
import { button, fill, h, type Child } from "./dom.js";

const NOTICE_MS = 5000;
const UNDO_MS = 15_000;
const UNDO_KEYS = /Mac|iPad/.test(navigator.userAgent) ? "⌘Z" : "Ctrl+Z";
const TEXT_FIELD = "input, textarea";

const notices = h("div", { role: "status" });
const errors = h("div", { role: "alert" });
let noticeTimer: number | undefined;

export const toasts = h("div", { class: "toasts" }, notices, errors);

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const codeOf = (error: unknown): string | undefined => (error instanceof ApiError ? error.code : undefined);

export function notify(...message: Child[]): void {
  const toast = h("div", { class: "toast" }, h("p", {}, ...message));
  showNotice(toast, toast.textContent.length > 80 ? UNDO_MS : NOTICE_MS);
}

/** `undo` makes the opposite change, which the server checks like any other. */
export function notifyWithUndo(message: Child[], undo: () => unknown): void {
  const onClick = (): unknown => {
    if (notices.contains(document.activeElement)) focusBefore?.focus({ preventScroll: true });
    fill(notices);
    return undo();
  };
  const focusBefore = document.activeElement as HTMLElement | null;
  const action = button("Undo", onClick, { class: "undo", "aria-keyshortcuts": "Control+Z Meta+Z" });
  // It takes clicks, or one that just misses Undo would press whatever lies beneath.
  const toast = h("div", { class: "toast solid" }, h("p", {}, ...message), action, h("kbd", {}, UNDO_KEYS));
  toast.addEventListener("click", () => toast.remove());
  showNotice(toast, UNDO_MS);
}

/** Presses Undo on Ctrl+Z, unless that is meant for a text field or a dialog is open. */
export function undoOnShortcut(event: KeyboardEvent): void {
  // Where the layout has no Latin letters, shortcuts go by the place of the key.
  const isZ = /^[ -~]$/.test(event.key) ? event.key.toLowerCase() === "z" : event.code === "KeyZ";
  if (!isZ || !(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey || event.repeat) return;
  if (document.activeElement?.matches(TEXT_FIELD) || document.querySelector("dialog[open]")) return;
  const undo = notices.querySelector<HTMLElement>(".undo");
  if (undo) event.preventDefault();
  undo?.click();
}

function showNotice(toast: HTMLElement, ms: number): void {
  const expire = (): void => {
    if (toast.matches(":hover, :focus-within")) noticeTimer = setTimeout(expire, NOTICE_MS);
    else toast.remove();
  };
  clearTimeout(noticeTimer);
  fill(notices, toast);
  noticeTimer = setTimeout(expire, ms);
}

/** Stays until it is dismissed, or the next change begins. */
export function complain(title: string, reason: string): void {
  fill(notices);
  const text = h("div", {}, h("strong", {}, title), h("p", {}, reason));
  const dismiss = button("×", clearToasts, { class: "icon", "aria-label": "Dismiss" });
  fill(errors, h("div", { class: "toast failure" }, text, dismiss));
}

export function clearToasts(): void {
  fill(notices);
  fill(errors);
}

/** Runs a change, and shows why if it fails. Tells whether it went through. */
export async function attempt(failure: string, work: () => Promise<unknown>): Promise<boolean> {
  fill(errors);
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
