// Describes the public API of a built package, as files.
import { isAbsolute, join } from "node:path";
import { pathToFileURL } from "node:url";
import { drizzle } from "drizzle-orm/pglite";
import { migrate } from "drizzle-orm/pglite/migrator";
import { parse, print, visit } from "graphql";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";
import ts from "typescript";
import { node } from "../support/processes.js";
import { readJson } from "../support/project.js";

/** The text of each file of the report, by its name. */
export async function reportOn(folder) {
  const { exports, bin } = readJson(folder, "package.json");
  const load = (subpath) => import(pathToFileURL(join(folder, exports[subpath].import.default)).href);
  const report = {
    "exports.txt": linesOf(Object.keys(exports).sort()),
    "commands.txt": linesOf(await commandsOf(folder, bin)),
    "directives.graphql": withoutDescriptions((await load(".")).permissionTypeDefs),
    "admin.graphql": withoutDescriptions(await adminSchemaOf(folder, load)),
  };
  for (const [subpath, target] of Object.entries(exports).filter(([, each]) => typeof each !== "string")) {
    const name = subpath.slice(2).replaceAll("/", "-") || "index";
    report[`${name}.d.ts`] = await declarationsOf(join(folder, target.import.types));
  }
  return report;
}

const linesOf = (lines) => lines.map((line) => `${line}\n`).join("");

/** One entry's declarations and all that they refer to. Comments are left out, as they are no promise. */
async function declarationsOf(input) {
  const external = (id) => !id.startsWith(".") && !isAbsolute(id);
  const bundle = await rollup({ input, external, plugins: [dts()], onwarn: () => undefined });
  const { output } = await bundle.generate({ format: "es" });
  const source = ts.createSourceFile("entry.d.ts", output[0].code, ts.ScriptTarget.Latest);
  return ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed }).printFile(source);
}

/** A line for each command, flag, and choice of a flag's value, from what `--help` says. */
async function commandsOf(folder, bin) {
  async function describe(file, path) {
    const help = await node(folder, file, ...path.slice(1), "--help");
    const section = (title) =>
      new RegExp(`^${title}:\\n([^]*?)(\\n\\n|\\n?$(?!\\n))`, "m").exec(help)?.[1].split(/\n(?= {2}\S)/) ?? [];
    const flags = section("Options").flatMap((text) => {
      const [, short, long, value = ""] = /^ {2}(?:(-\w), )?(--[\w-]+)( [<[][^\s]+)?/.exec(text);
      const choices = /choices:\s+((?:"[^"]*",?\s*)+)/.exec(text)?.[1].match(/[\w-]+/g) ?? [];
      return [
        ...[short, long].filter(Boolean).map((flag) => flag + value),
        ...choices.map((each) => `${long} ${each}`),
      ];
    });
    const lines = [/^Usage: (.*)/.exec(help)[1], ...flags.map((flag) => `${path.join(" ")} ${flag}`)];
    for (const name of section("Commands").map((text) => /\S+/.exec(text)[0])) {
      if (name !== "help") lines.push(...(await describe(file, [...path, name])));
    }
    return lines;
  }
  return (await Promise.all(Object.entries(bin).map(([name, file]) => describe(file, [name])))).flat();
}

async function adminSchemaOf(folder, load) {
  const [{ adminApi }, { drizzleCatalog, openRoles }] = await Promise.all([load("./admin"), load("./drizzle")]);
  const db = drizzle();
  await migrate(db, { migrationsFolder: join(folder, "schema/migrations") });
  const roles = await openRoles(db);
  const { typeDefs } = adminApi({ roles, catalog: drizzleCatalog(db), administrator: () => null });
  await roles.close();
  await db.$client.close();
  return typeDefs;
}

function withoutDescriptions(sdl) {
  const enter = (node) => (node.description ? { ...node, description: undefined } : undefined);
  return `${print(visit(parse(sdl), { enter }))}\n`;
}
