import type { Viewer } from "../data.js";
import { code, h, type Child } from "../dom.js";
import { idLabel } from "../ids.js";

/** Roles shown at each end of a long chain. */
const CHAIN_ENDS = 3;

export function page(title: string, lead: string, ...content: Child[]): HTMLElement {
  return pageWithAction(title, lead, undefined, ...content);
}

/** A page with a button beside its title. */
export function pageWithAction(title: string, lead: string, action: Child, ...content: Child[]): HTMLElement {
  const heading = h("div", { class: "title" }, h("h1", {}, title), h("p", {}, lead), action);
  return h("div", { class: "page" }, heading, ...content);
}

/** Links between the variants of a view. */
export function modes(current: number, ...links: [label: string, href: string][]): HTMLElement {
  const choices = links.map(([label, href], index) =>
    h("a", { class: "choice", href, "aria-current": index === current && "true" }, label),
  );
  return h("div", { class: "choices modes" }, ...choices);
}

/** The address of a view. Parameters that are null or empty are left out. */
export function address(view: string, parameters: Record<string, string | null>): string {
  const given = Object.entries(parameters).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return `#${view}?${new URLSearchParams(given).toString()}`;
}

export function goTo(hash: string): void {
  if (location.hash === hash) dispatchEvent(new Event("hashchange"));
  else location.hash = hash;
}

export function migrationNote({ migrationNeeded }: Viewer): Child {
  const parts = migrationNeeded?.split("`").map((part, index) => (index % 2 === 0 ? part : code(part)));
  return parts && h("p", { class: "note", role: "note" }, ...parts);
}

export function subjectLink(subject: string): HTMLElement {
  return h("a", { href: address("look-up", { subject }) }, idLabel(subject));
}

export function tenantLabel(tenant: string | null): HTMLElement {
  return tenant === null ? h("span", { class: "tag" }, "Every tenant") : idLabel(tenant);
}

export function chainOf(roles: readonly string[]): HTMLElement {
  const steps = (some: readonly string[]): HTMLElement[] =>
    some.map((role) => h("li", {}, h("span", { class: "chip" }, role)));
  const hidden = roles.length - 2 * CHAIN_ENDS;
  if (hidden < 2) return h("ol", { class: "chain" }, ...steps(roles));
  const middle = h("li", { class: "muted" }, `${hidden.toLocaleString("en")} more`);
  return h("ol", { class: "chain" }, ...steps(roles.slice(0, CHAIN_ENDS)), middle, ...steps(roles.slice(-CHAIN_ENDS)));
}

export function grantLabel(grant: string, permission: string): Child {
  return grant === permission ? "By name" : h("span", {}, "Wildcard ", h("code", {}, grant));
}
