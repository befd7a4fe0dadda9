import type { Change, Diff } from "../reports/diff.js";
import { count, listed, printable } from "./printable.js";
import { diffSummary, labelOf } from "./text.js";

// GitHub refuses a comment of more than 65,536 characters.
const MAX_LENGTH = 60_000;

/** A pull request comment. */
export function diffMarkdown(diff: Diff): string[] {
  const lines = [`### ${diffSummary(diff).slice(0, -1)}`];
  if (diff.changes.length === 0) return lines;
  lines.push("", "| Change | Coordinate | Before | After |", "| --- | --- | --- | --- |");

  let length = 0;
  for (const [index, change] of diff.changes.entries()) {
    const row = rowOf(change);
    length += row.length + 1;
    if (length > MAX_LENGTH) {
      const left = count(diff.changes.length - index, "more change");
      return [...lines, "", `Left out for length: ${left}. Run \`graphql-permissions diff\` to see all.`];
    }
    lines.push(row);
  }
  return lines;
}

function rowOf(row: Change): string {
  const { change, coordinate, before, opens } = row;
  const after = opens ? `${row.after ?? ""}, with no rule on ${listed(opens)}` : row.after;
  const label = change === "wider" || change === "open" ? `**${labelOf(row)}**` : change;
  return `| ${[label, ...[coordinate, before, after].map(code)].join(" | ")} |`;
}

function code(text: string | null): string {
  if (text === null) return "";
  const shown = printable(text);
  if (!/[`|\\<&]/.test(shown)) return `\`${shown}\``;
  // Renderers disagree on pipes and backslashes in a table's code span, but not on character references.
  return `<code>${shown.replace(/[!-/:-@[-`{-~]/g, (mark) => `&#${mark.charCodeAt(0)};`)}</code>`;
}
