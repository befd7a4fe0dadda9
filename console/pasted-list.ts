import { trimId } from "./ids.js";
import { isMixed, isNumberWithCommas, isPlainList, warningsOf } from "./pasted-ids.js";

export interface PastedId {
  readonly id: string;
  /** Why it may not be what was meant. */
  readonly warning: string | undefined;
}

export interface PastedList {
  /** Empty while there is a problem. */
  readonly ids: PastedId[];
  /** How many were left out because they came before. */
  readonly repeats: number;
  /** The ways to read the text that give different ids. */
  readonly readings: Reading[];
  /** Why the text cannot be used as it is. */
  readonly problem: string | undefined;
}

/** Commas and semicolons separate ids; each line is one id; or the commas within numbers only group their digits. */
export type Reading = "commas" | "lines" | "numbers";

interface Cell {
  readonly text: string;
  readonly isQuoted: boolean;
  readonly line: number;
}

const COMMAS = ",;，；、،";
const LINE_BREAKS = "\n\r\u0085\u2028\u2029";
const GROUPED_NUMBER = /(?<=^|[\s;])(?:[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?=,?(?:$|[\s;]))/g;

/** Reads ids from a list that was typed, or copied from a document or a spreadsheet. What is in quotes is kept exactly. */
export function readPastedList(pasted: string, chosen?: Reading): PastedList {
  const text = pasted.replaceAll("\r\n", "\n");
  const ungrouped = text.replace(GROUPED_NUMBER, (number) => number.replaceAll(",", ""));
  const commas = cellsOf(text, `\t${COMMAS}`);
  const all = { commas, lines: cellsOf(text, "\t"), numbers: cellsOf(ungrouped, `\t${COMMAS}`) };
  const others = (["lines", "numbers"] as const).filter(
    (each) => textsOf(all[each]).join("\n") !== textsOf(commas).join("\n"),
  );
  const readings: Reading[] = others.length > 0 ? ["commas", ...others] : [];
  const reading = chosen !== undefined && readings.includes(chosen) ? chosen : undefined;

  const cells = all[reading ?? "commas"];
  const problem =
    columnsProblem(all.lines) ??
    cells.map(cellProblem).find((each) => each !== undefined) ??
    (reading === undefined ? ambiguity(all.lines, commas) : undefined);
  if (problem !== undefined) return { ids: [], repeats: 0, readings, problem };

  const ids = [...new Set(textsOf(cells))];
  const warnings = warningsOf(ids, ids.length > 1 || text.includes("\n"));
  return {
    ids: ids.map((id, index) => ({ id, warning: warnings[index] })),
    repeats: cells.length - ids.length,
    readings,
    problem,
  };
}

const textsOf = (cells: readonly Cell[]): string[] => cells.map(({ text }) => text);

/** The cells that are not empty. */
function cellsOf(text: string, separators: string): Cell[] {
  const ends = separators + LINE_BREAKS;
  const padding = String.raw`[ \u00A0\uFEFF]*`;
  const quoted = `${padding}(?:"((?:[^"]|"")*)"|“([^”]*)”)${padding}(?=[${ends}]|$)`;
  const cells: Cell[] = [];
  let line = 1;
  for (const [whole, straight, curly, plain] of text.matchAll(
    new RegExp(`(?:${quoted}|([^${ends}]*))[${ends}]?`, "g"),
  )) {
    const cell = straight?.replaceAll('""', '"') ?? curly ?? trimId(plain ?? "");
    if (trimId(cell) !== "") cells.push({ text: cell, isQuoted: plain === undefined, line });
    for (const character of whole) if (LINE_BREAKS.includes(character)) line++;
  }
  return cells;
}

function linesOf(cells: readonly Cell[]): Map<number, Cell[]> {
  const lines = new Map<number, Cell[]>();
  for (const cell of cells) {
    if (!lines.has(cell.line)) lines.set(cell.line, []);
    lines.get(cell.line)?.push(cell);
  }
  return lines;
}

// A spreadsheet puts tabs between columns. One row of like ids is a list. Of a table, nobody knows which column is meant.
function columnsProblem(cells: readonly Cell[]): string | undefined {
  const lines = [...linesOf(cells)];
  const wide = lines.find(([, row]) => row.length > 1 && (lines.length > 1 || isMixed(textsOf(row))));
  return wide && `Line ${wide[0]} has ${wide[1].length} columns. Copy only the column of ids.`;
}

// Commas also stand in the rows of a CSV file, and within "1,234", "Smith, Ann" and "cn=ann,dc=example".
function ambiguity(byLines: readonly Cell[], byCommas: readonly Cell[]): string | undefined {
  const wholeLines = linesOf(byLines);
  const split = [...linesOf(byCommas)].filter(([line, parts]) => parts.length > (wholeLines.get(line)?.length ?? 0));
  if (split.length > 1) {
    return "Several lines have commas or semicolons. Choose how to read them, or copy only the column of ids.";
  }
  const [line, parts = []] = split[0] ?? [];
  if (line === undefined || parts.every(({ isQuoted }) => isQuoted)) return undefined;
  const whole = textsOf(wholeLines.get(line) ?? []).join(" ");
  if (!isNumberWithCommas(whole) && isPlainList(textsOf(parts), whole)) return undefined;
  const shown = whole.length > 60 ? `${whole.slice(0, 60)}…` : whole;
  return `Line ${line} can be read in more than one way: ${shown} may be one id, or ${parts.length}. Choose how to read it.`;
}

function cellProblem({ text, isQuoted, line }: Cell): string | undefined {
  if (/[\0\uFFFD]/.test(text)) return `Line ${line} has a character that was damaged in copying. Copy it again.`;
  if (/[\n\r\t]/.test(text))
    return `Line ${line} has a line break or a tab inside quotes. Give each id a line of its own.`;
  if (isQuoted) return undefined;
  if (/^["“]|["”]$/.test(text)) return `Line ${line} has a quotation mark without its partner: ${text}`;
  if (!/^\d+([.,]\d+)?E\+\d+$/i.test(text)) return undefined;
  return `Line ${line} has ${text}, a number that a spreadsheet shortened. Format the column as text, and copy it again.`;
}
