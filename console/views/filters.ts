import type { Variables } from "../api.js";
import type { Visit } from "../data.js";
import { form, h, input, submit } from "../dom.js";
import { readId, writeId } from "../ids.js";

export interface Filters {
  readonly element: HTMLElement;
  /** Those that were last submitted, so that all the pages of a listing agree. */
  values: Variables;
}

/** For each filter by date, its label and how many days after the chosen one its instant lies. */
const DATES: Record<string, [label: string, days: number]> = { since: ["From", 0], until: ["To", 1] };

/** A listing's filters, by the names of their arguments. The address may fill them in. */
export function filters({ viewer, parameters }: Visit, names: readonly string[], onChange: () => unknown): Filters {
  const inputs = names
    .filter((name) => name !== "tenant" || viewer.tenant === null)
    .filter((name) => name !== "ownRole" || viewer.migrationNeeded === null)
    .map((name) => {
      if (name === "ownRole") return input({ type: "checkbox", name, checked: parameters.has(name) });
      if (name in DATES) return input({ type: "date", name, max: "9999-12-30" });
      const value = writeId(parameters.get(name) ?? "");
      const isPrefix = name === "subjectPrefix";
      return input({
        type: "search",
        name,
        value,
        placeholder: isPrefix ? "Subject starts with" : name.replace(/^./, (first) => first.toUpperCase()),
        "aria-label": isPrefix ? "Filter by subject, or its start" : `Filter by ${name}`,
      });
    });
  const read = (): Variables =>
    Object.fromEntries(inputs.map((each) => [each.name, valueOf(each)] as const).filter(([, value]) => value !== ""));
  const apply = (): unknown => {
    result.values = read();
    return onChange();
  };
  const element = form("toolbar filters", apply, ...inputs.map(withLabel), submit("Filter", ""));
  const result: Filters = { element, values: read() };
  return result;
}

function withLabel(control: HTMLInputElement): HTMLElement {
  if (control.type === "checkbox") return h("label", { class: "check" }, control, "Tenant's own roles");
  if (control.type !== "date") return control;
  return h("label", { class: "date" }, h("span", {}, DATES[control.name]?.[0]), control);
}

/** A date means that whole day, in the reader's time zone. */
function valueOf({ type, name, value, checked }: HTMLInputElement): string | true {
  if (type === "checkbox") return checked || "";
  const days = DATES[name]?.[1];
  if (days === undefined || value === "") return readId(value);
  const date = new Date(`${value}T00:00`);
  date.setDate(date.getDate() + days);
  return date.toISOString();
}
