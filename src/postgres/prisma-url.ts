/** `postgres` would send these to the server as settings, which it refuses. */
const PRISMA_PARAMETER = /^(?:schema|connection_limit|pool_timeout|socket_timeout|statement_cache_size|pgbouncer)=/;

/** The `?schema=` of a connection URL. It is Prisma's own parameter, which no driver reads. */
export function schemaInUrl(url: unknown): string | undefined {
  if (typeof url !== "string" || !url.includes("?")) return undefined;
  return new URLSearchParams(url.slice(url.indexOf("?"))).get("schema") ?? undefined;
}

export function withoutPrismaParameters(url: string): string {
  return url.replace(/\?(.*)/, (_, search: string) => {
    const kept = search.split("&").filter((parameter) => !PRISMA_PARAMETER.test(parameter));
    return kept.length > 0 ? `?${kept.join("&")}` : "";
  });
}
