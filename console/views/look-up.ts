import { readAll } from "../api.js";
import type { Visit } from "../data.js";
import { code, count, field, form, h, input, submit } from "../dom.js";
import { state } from "../feedback.js";
import { PagedTable } from "../paged-table.js";
import { lookUpAddress, page, tenantLabel } from "./page.js";

interface Explanation {
  permission: string;
  chain: string[];
  grant: string;
  tenant: string | null;
}

const PAGE_SIZE = 100;

export async function lookUpView({ viewer, parameters }: Visit): Promise<HTMLElement> {
  const subject = input({ required: true, placeholder: "A user's id", value: parameters.get("subject") ?? "" });
  const tenant = input({
    placeholder: "None",
    value: viewer.tenant ?? parameters.get("tenant") ?? "",
    disabled: viewer.tenant !== null,
  });
  const lookUp = (): void => {
    const address = lookUpAddress(subject.value, tenant.value || null);
    if (location.hash === address) dispatchEvent(new Event("hashchange"));
    else location.hash = address;
  };
  const question = form("card fields", lookUp, field("Subject", subject), field("Tenant", tenant), submit("Look up"));
  const lead = `What a subject's assignments${viewer.tenant === null ? "" : " in your tenant"} give them, and why.`;
  if (subject.value === "") {
    const prompt = state("empty", "Look someone up", "Enter a subject to see each permission and the roles behind it.");
    return page("Look up", lead, question, h("div", { class: "card" }, prompt));
  }

  const args = { subject: subject.value, tenant: tenant.value || undefined };
  const held = await readAll<Explanation>("effectivePermissions", "permission chain grant tenant", args);
  return page("Look up", lead, question, ...answer(args.subject, held));
}

function answer(subject: string, held: readonly Explanation[]): HTMLElement[] {
  const search = input({ type: "search", placeholder: "Find a permission", "aria-label": "Find a permission" });
  const table = new PagedTable<Explanation>({
    columns: ["Permission", "Through", "Grant", "Assigned in"],
    read(after) {
      const found = held.filter(({ permission }) => permission.toLowerCase().includes(search.value.toLowerCase()));
      const end = Number(after) + PAGE_SIZE;
      return Promise.resolve({ items: found.slice(Number(after), end), next: end < found.length ? String(end) : null });
    },
    cells: ({ permission, chain, grant, tenant }) => [
      code(permission),
      h("ol", { class: "chain" }, ...chain.map((role) => h("li", {}, h("span", { class: "chip" }, role)))),
      grant === permission ? "By name" : h("span", {}, "Wildcard ", code(grant)),
      tenantLabel(tenant),
    ],
    empty: () => state("empty", "Nothing found", `No assignment gives ${subject} such a permission here.`),
  });
  search.addEventListener("input", () => void table.load());
  void table.load();
  const heading = h("h2", {}, h("bdi", {}, subject), ` holds ${count(held.length, "permission")}`);
  return [h("div", { class: "toolbar spread" }, heading, search), table.element];
}
