// What pasted ids look like. These are only reasons to ask: nothing here changes or drops an id.

const OWNER = "user|employee|account|subject|member|object|principal|person|customer|staff|external|azure|entra|okta";
const KIND = "u?id|uuid|guid|name|number|no\\.?|key|login|e-?mail";
const HEADING = new RegExp(
  `^((${OWNER})[ _.-]?(${KIND})?|${KIND}|sub|oid|sid|upn|dn|cn|mail|identifier|(primary[ _-]?)?e-?mail[ _-]?(address)?` +
    "|(user[ _-]?principal|sam[ _-]?account|distinguished|display|login|preferred[ _-]?user)[ _-]?name)s?:?$",
  "i",
);

const SHAPES = {
  address: /^[^\s@]+@[^\s@]+$/,
  uuid: /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i,
  number: /^\d+$/,
};

const WARNINGS: [RegExp, string][] = [
  [/[\p{Cc}\p{Default_Ignorable_Code_Point}]/u, "has an invisible character"],
  [/^\d{1,3}([\s.,'’]\d{2,3})+([.,]\d+)?$|^\d+[.,]\d+$/, "looks like a formatted number"],
  [/[\uFF01-\uFF5E]/, "has a full-width letter or digit"],
  [/\s/, "has a space"],
  [/[`<>[\]]/, "has a bracket or a backtick"],
  [/^['‘]/, "starts with an apostrophe"],
  [/^#[A-Z/0]+[!?]?$|^(null|undefined|nan|n\/a|-+)$/i, "looks like an empty or failed cell"],
  [/^[a-z]{1,3}=[^,]*$/i, "looks like a part of a longer id"],
];

const shapeOf = (id: string): string | undefined => Object.entries(SHAPES).find(([, shape]) => shape.test(id))?.[0];

export const isMixed = (ids: readonly string[]): boolean => new Set(ids.map(shapeOf)).size > 1;

/** Whether some word of `line` may be one number, as `1,234` and `1234,00` may. */
export function isNumberWithCommas(line: string): boolean {
  return line.split(/,?[\s;]+|,$/).some((word) => /^\d{1,3}(,\d{2,3})+(\.\d+)?$|^[\d.]+,\d+$/.test(word));
}

/** Whether `line`, which commas divide into `parts`, can only be a list: not one id, and not a row of a table. */
export function isPlainList(parts: readonly string[], line: string): boolean {
  if (isMixed(parts) || parts.some((part) => /[\s=]/.test(part))) return false;
  // Two words may be a surname and a first name.
  return parts.length > 2 || shapeOf(parts[0] ?? "") !== undefined || /[,;]$/.test(line);
}

/** For each id, why it may not be what was meant. */
export function warningsOf(ids: readonly string[], isList: boolean): (string | undefined)[] {
  const shapes = ids.map(shapeOf);
  // A heading in any language, or a total at the end, stands out where the other ids are all of one shape.
  const usual = Object.keys(SHAPES).find((shape) => {
    const amount = shapes.filter((each) => each === shape).length;
    return amount >= Math.max(ids.length * 0.6, 1) || (amount > 0 && amount === ids.length - 1 && shapes[0] !== shape);
  });
  return ids.map((id, index) => {
    if (isList && HEADING.test(id)) return "looks like a column's heading";
    const warning = WARNINGS.find(([pattern]) => pattern.test(id))?.[1];
    if (warning !== undefined || usual === undefined || shapes[index] === usual) return warning;
    return index === 0 && shapes[0] === undefined ? "looks like a column's heading" : "is unlike the other ids";
  });
}
