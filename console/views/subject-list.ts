import { button, count, expandable, fill, h, select, strong, type Child } from "../dom.js";
import { idLabel } from "../ids.js";
import { readPastedList, type PastedId, type PastedList, type Reading } from "../pasted-list.js";

const IDS_SHOWN = 40;
const MAX_ROWS = 6;

const READINGS: Record<Reading, string> = {
  commas: "Commas and semicolons separate ids",
  lines: "Each line is one id",
  numbers: "Commas group digits: 1,234 is 1234",
};

/** A field for a pasted list of subjects, and the preview of how it was read. */
export class SubjectList {
  readonly control = h("textarea", {
    rows: 1,
    required: true,
    placeholder: "An id, or a pasted list",
    autocapitalize: "off",
    autocorrect: "off",
    spellcheck: "false",
  });
  readonly preview = h("section", { class: "preview", "aria-label": "Preview", hidden: true });
  readonly #reading = select("Read the list as…", [], { "aria-label": "How to read the list" });
  readonly #leftOut = new Set<string>();

  /** `outcome` says what will happen to the subjects. */
  constructor(private readonly outcome: () => Child[]) {
    for (const [value, label] of Object.entries(READINGS)) this.#reading.append(h("option", { value }, label));
    this.#reading.addEventListener("change", () => {
      this.draw();
      this.#reading.focus();
    });
    this.control.addEventListener("input", () => {
      // The choice was an answer about the text as it was.
      this.#reading.value = "";
      if (this.control.value === "") this.clear();
      else this.draw();
    });
  }

  read(): PastedList {
    const list = readPastedList(this.control.value, (this.#reading.value || undefined) as Reading | undefined);
    return { ...list, ids: list.ids.filter(({ id }) => !this.#leftOut.has(id)) };
  }

  clear(): void {
    this.control.value = this.#reading.value = "";
    this.#leftOut.clear();
    this.draw();
  }

  draw(): void {
    const { ids, repeats, readings, problem } = this.read();
    this.control.rows = Math.min(this.control.value.split("\n").length, MAX_ROWS);
    this.preview.hidden = this.control.value === "";
    for (const option of this.#reading.options) option.hidden = !["", ...readings].includes(option.value);
    const choice = readings.length > 0 && this.#reading;
    if (problem !== undefined) {
      fill(this.preview, h("div", { class: "summary" }, h("p", { class: "note problem" }, problem), choice));
      return;
    }
    const skipped = [
      repeats > 0 && ` Skipping ${count(repeats, "repeat")}.`,
      this.#leftOut.size > 0 && ` You left out ${this.#leftOut.size}.`,
    ];
    const summary = h("p", {}, strong(count(ids.length, "subject")), ...this.outcome(), ".", ...skipped);
    // Warnings come first, so that none hides at the end of a long list.
    const sorted = ids.toSorted((left, right) => Number(!left.warning) - Number(!right.warning));
    const chips = h("ul", { class: "chips" }, ...expandable(sorted, IDS_SHOWN, (each) => this.#chipOf(each)));
    fill(this.preview, h("div", { class: "summary" }, summary, choice), chips);
  }

  #chipOf({ id, warning }: PastedId): HTMLElement {
    const leaveOut = (): void => {
      this.#leftOut.add(id);
      this.draw();
    };
    const remove = button("×", leaveOut, { class: "icon", "aria-label": `Leave out ${id}` });
    return h("li", { class: warning ? "chip warning" : "chip" }, idLabel(id), warning && h("em", {}, warning), remove);
  }
}
