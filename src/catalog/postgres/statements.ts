import type { Query, Row } from "../../postgres/driver.js";

/** The rows of a query. They travel as JSON text in one column, which no parser or transform of a driver changes. */
export async function selectRows<Found>(query: Query, text: string, parameters?: Row): Promise<Found[]> {
  const rows = await query(`select to_json(found)::text from (${text}) found`, parameters);
  return rows.map(([json]) => JSON.parse(json as string) as Found);
}

export function* batches<Item>(items: readonly Item[], size: number): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}
