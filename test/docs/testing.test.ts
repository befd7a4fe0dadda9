import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { importSample, samplesIn } from "../support/samples.js";

const given = `
  import { buildSchema } from "graphql";
  import { permissionTypeDefs, protectSchema } from "graphql-granular-permissions";
  const plain = buildSchema(permissionTypeDefs + ${JSON.stringify(samplesIn("README.md", "graphql")[0])});
  plain.getQueryType().getFields().employees.resolve = () => [{ id: 1 }, { id: 2 }];
  const schema = protectSchema(plain, { policies: { isSelf: ({ parent, context }) => parent.id === context.user.id } });`;
const [asCaller, snapshot] = samplesIn("docs/review/cli.md", "ts");

it("the sample of runAs finds the denial that it asserts", async () => {
  const { denied } = await importSample(`${given}${asCaller} export { denied };`);
  expect(denied).toEqual(["employees.1.salary"]);
});

it("the sample of accessMatrix gives the snapshot that is shown", async () => {
  const capture = "export let shown; const expect = (text) => ({ toMatchSnapshot: () => (shown = text) });";
  const { shown } = await importSample(given + capture + snapshot);
  expect(readFileSync("docs/review/cli.md", "utf8")).toContain(`\`\`\`\n${shown}\n\`\`\``);
});
