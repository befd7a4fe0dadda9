import { h, type Child } from "../dom.js";

export function page(title: string, lead: string, ...content: Child[]): HTMLElement {
  return h("div", { class: "page" }, h("div", { class: "title" }, h("h1", {}, title), h("p", {}, lead)), ...content);
}

export function lookUpAddress(subject: string, tenant: string | null): string {
  return `#look-up?${new URLSearchParams({ subject, ...(tenant !== null && { tenant }) }).toString()}`;
}

export function tenantLabel(tenant: string | null): HTMLElement {
  return tenant === null ? h("span", { class: "tag" }, "Every tenant") : h("bdi", {}, tenant);
}
