export type Child = Node | string | false | null | undefined;

type Attributes = Record<string, string | number | boolean | undefined>;

/** The one way the console makes elements. A string child is always a text node, never markup. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  return fill(element, ...children);
}

export function fill<Parent extends Element>(parent: Parent, ...children: Child[]): Parent {
  parent.replaceChildren(...children.filter((child) => typeof child === "string" || child instanceof Node));
  return parent;
}

export function button(label: string, onClick: () => unknown, attributes: Attributes = {}): HTMLButtonElement {
  const element = h("button", { type: "button", class: "button", ...attributes }, label);
  element.addEventListener("click", () => void onClick());
  return element;
}

/** A form that ignores a second submission while the first is under way. */
export function form(className: string, onSubmit: () => unknown, ...children: Child[]): HTMLFormElement {
  const element = h("form", { class: className }, ...children);
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    if (element.ariaBusy === "true") return;
    element.ariaBusy = "true";
    void Promise.resolve(onSubmit()).finally(() => (element.ariaBusy = null));
  });
  return element;
}

export function submit(label: string, kind = "primary"): HTMLButtonElement {
  return h("button", { class: `button ${kind}` }, label);
}

export function input(attributes: Attributes = {}): HTMLInputElement {
  return h("input", { autocomplete: "off", autocapitalize: "off", spellcheck: "false", ...attributes });
}

export function select(prompt: string, names: readonly string[], attributes: Attributes = {}): HTMLSelectElement {
  const options = names.map((name) => h("option", { value: name }, name));
  return h("select", attributes, h("option", { value: "" }, prompt), ...options);
}

let fieldCount = 0;

export function field(label: string, control: HTMLElement): HTMLElement {
  control.id = `field-${++fieldCount}`;
  return h("div", { class: "field" }, h("label", { for: control.id }, label), control);
}

export const code = (text: string): HTMLElement => h("code", {}, text);

export const strong = (text: string): HTMLElement => h("strong", {}, text);

export const muted = (text: string): HTMLElement => h("span", { class: "muted" }, text);

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}

/** The first few of `names`, and how many more there are. */
export function someOf(names: readonly string[], shown: number): string {
  const rest = names.length - shown;
  return names.slice(0, shown).join(", ") + (rest > 0 ? ` and ${rest.toLocaleString("en")} more` : "");
}

/** The first few of `items`, and a button that shows the rest in its place. */
export function expandable<Item>(items: readonly Item[], shown: number, draw: (item: Item) => HTMLElement): Child[] {
  if (items.length <= shown + 1) return items.map(draw);
  const expand = (): void => {
    const { parentElement } = more;
    more.remove();
    for (const item of items.slice(shown)) parentElement?.append(draw(item));
  };
  const more = button(`${(items.length - shown).toLocaleString("en")} more`, expand, { class: "link" });
  return [...items.slice(0, shown).map(draw), more];
}

/** An input that suggests `names`, and the list of them, which must be on the page too. */
export function suggesting(control: HTMLInputElement, names: readonly string[]): HTMLElement {
  const list = h("datalist", { id: `suggestions-${++fieldCount}` });
  for (const value of names) list.append(h("option", { value }));
  control.setAttribute("list", list.id);
  return list;
}

export function formatTime(iso: string): string {
  return new Date(iso).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

export const time = (iso: string): HTMLElement => h("time", { datetime: iso, title: iso }, formatTime(iso));
