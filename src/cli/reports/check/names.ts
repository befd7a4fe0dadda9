// Generators repeat a field's name in inputs and in types of their own, with words around it.

// As in `salary_not_in`, `minSalary` and `SALARY_DESC`.
const OPERATORS = wordSet(
  "asc ascending desc descending nulls first last by sort order min max avg average sum total from to before after " +
    "between eq equal equals ne neq gt gte ge lt lte le greater less than or is not null in nin exists " +
    "contains starts ends with like ilike matches regex set increment decrement",
);

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.split(" "));
}

/** The name in lower case and without separators, then what is left of it as operators are taken off its ends. */
export function namesIn(name: string): string[] {
  const words = wordsOf(name);
  const isOwnWord = (word: string): boolean => !OPERATORS.has(word);
  const [first, last] = [words.findIndex(isOwnWord), words.findLastIndex(isOwnWord)];
  const names = [words.join("")];
  // No generator writes more than a few operators, and the bound keeps an absurd name cheap.
  for (let start = 0; start <= Math.min(first, 4); start++) {
    for (let end = words.length; end > Math.max(last, words.length - 7); end--) {
      names.push(words.slice(start, end).join(""));
    }
  }
  return names;
}

export function wordsOf(name: string): string[] {
  return name
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .toLowerCase()
    .split("_")
    .filter(Boolean);
}

/** The same for `Company` and `companies`, and for `Status` and `statuses`. */
export function stemOf(words: readonly string[]): string {
  return words
    .join("")
    .replace(/ies$/, "y")
    .replace(/(?:e?s){0,2}e?$/, "");
}
