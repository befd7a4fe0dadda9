// The other process of the revocation benchmark: it looks one subject up every millisecond and reports each flip.
import { setTimeout as sleep } from "node:timers/promises";
import { drizzle } from "drizzle-orm/postgres-js";
import { openRoles } from "graphql-granular-permissions/drizzle";
import postgres from "postgres";

const [url, subject, permission, tenant] = process.argv.slice(2);
const roles = await openRoles(drizzle(postgres(url)));
process.on("disconnect", () => process.exit());

for (let last; ; await sleep(1)) {
  const held = (await roles.authoritiesOf(subject, { tenant })).has(permission);
  if (held !== last) process.send!({ held, at: String(process.hrtime.bigint()) });
  last = held;
}
