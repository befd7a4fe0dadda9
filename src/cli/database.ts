import type { Catalog } from "../catalog/catalog.js";
import { UnusableInput } from "./unusable-input.js";

/** Runs `work` on the catalog in the shipped tables of the database at `url`. No message repeats the URL. */
export async function withCatalog<T>(url: string | undefined, work: (catalog: Catalog) => Promise<T>): Promise<T> {
  // Given no URL, the driver would pick a database by itself.
  if (url === undefined || !/^postgres(ql)?:\/\//.test(url)) {
    throw new UnusableInput("Set DATABASE_URL to a URL such as postgres://user:password@host:5432/database.");
  }
  // The driver would read a broken one somehow, and could take part of the password for a host to look up.
  if (!URL.canParse(withOneHost(url))) {
    throw new UnusableInput("DATABASE_URL is no valid URL. Percent-encode any special character in its password.");
  }
  const [{ default: postgres }, { drizzle }, { drizzleCatalog }] = await Promise.all([
    import("postgres"),
    import("drizzle-orm/postgres-js"),
    import("../catalog/drizzle/drizzle-catalog.js"),
  ]).catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new UnusableInput(`This command needs a database driver. Run "npm install drizzle-orm postgres".`);
  });

  const client = postgres(url, { max: 1, prepare: false, onnotice: () => undefined });
  try {
    return await work(drizzleCatalog(drizzle(client)));
  } finally {
    await client.end({ timeout: 1 });
  }
}

// PostgreSQL's URLs may list several hosts, or none for a socket.
function withOneHost(url: string): string {
  return url.replace(/,[^/@]*(?=\/|$)/, "").replace("@/", "@socket/");
}
