import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { typeErrors, writeScratch } from "../support/compile.js";
import { isFullRun } from "../support/full-run.js";

// An example leaves out the reader's own variables, and so the types that would come from them.
const ABOUT_OWN_VARIABLES = /error TS(2304|2552|18004|7006|7031):/;

it.runIf(isFullRun)("the reference's examples use each entry as its types allow", () => {
  const [, ...sections] = readFileSync("docs/reference.md", "utf8").split(/^## /m);
  const samples = sections.flatMap((section) => {
    const [, entry] = /^`(.+)`/.exec(section)!;
    const names = [...section.matchAll(/^### `(?!type |default)(\w+)/gm)].map(([, name]) => name);
    return [...section.matchAll(/^```ts\n([^]*?)^```$/gm)].map(([, code]) => {
      const declared = [...code!.matchAll(/(?:const|import) (\{[^}]*\}|\w+)/g)].flatMap(([, text]) =>
        text!.match(/\w+/g),
      );
      return `import { ${names.filter((name) => !declared.includes(name)).join(", ")} } from "${entry}";\n${code}`;
    });
  });
  expect(samples.length).toBeGreaterThan(30);
  const files = writeScratch(Object.fromEntries(samples.map((code, index) => [`example-${index}.ts`, code])));
  const errors = typeErrors(files, { experimentalDecorators: true, strictPropertyInitialization: false });
  expect(errors.filter((error) => !ABOUT_OWN_VARIABLES.test(error))).toEqual([]);
});
