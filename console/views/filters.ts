import type { Viewer } from "../data.js";
import { form, input, submit } from "../dom.js";

export interface Filters {
  readonly element: HTMLElement;
  /** Those that were last submitted, so that all the pages of a listing agree. */
  values: Record<string, string>;
}

/** The filters that assignments and the history share. */
export function filters({ tenant }: Viewer, onChange: () => unknown): Filters {
  const names = tenant === null ? ["subject", "role", "tenant"] : ["subject", "role"];
  const inputs = names.map((name) =>
    input({ type: "search", name, placeholder: `Exact ${name}`, "aria-label": `Filter by ${name}` }),
  );
  const apply = (): unknown => {
    const given = inputs.filter(({ value }) => value !== "");
    result.values = Object.fromEntries(given.map(({ name, value }) => [name, value]));
    return onChange();
  };
  const result: Filters = { element: form("toolbar", apply, ...inputs, submit("Filter", "")), values: {} };
  return result;
}
