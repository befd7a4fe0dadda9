// Loads each entry named on the command line by import and by require, and compares the two.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { isModuleNamespaceObject } from "node:util/types";

const require = createRequire(import.meta.url);

for (const entry of process.argv.slice(2)) {
  const imported = Object.keys(await import(entry));
  const required = require(entry);
  assert.notDeepEqual(imported, [], `${entry} exports nothing.`);
  assert(!isModuleNamespaceObject(required), `${entry} gives require() an ES module, which not every loader takes.`);
  assert.deepEqual(Object.keys(required).sort(), imported.sort());
}
