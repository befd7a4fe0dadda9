import { describeValue } from "../util/describe-value.js";

export type Row = (string | null)[];

/** Every parameter and column is text, so the parsers and transforms of the user's client have nothing to change. */
export type Query = (text: string, parameters?: Row, hints?: QueryHints) => Promise<Row[]>;

export interface QueryHints {
  /** The statement is sent often. */
  readonly prepare?: boolean;
  /** Nobody waits for the answer after this long, so a driver that can drop the connection should do so. */
  readonly timeoutMs?: number;
}

export interface Listener {
  onNotify(payload: string): void;
  /** Runs on every connection, the first included. Notifications from before it may have been missed. */
  onListen(): void;
}

export interface Pool {
  readonly query: Query;
  /** At READ COMMITTED whatever the default is, so that statements after a lock see what its last holder wrote. */
  transaction<T>(work: (query: Query) => Promise<T>, beginTimeoutMs: number): Promise<T>;
}

export interface SparePool extends Pool {
  /** Closes its connections, once their queries have ended or after `graceMs`. */
  end(graceMs: number): void;
}

/**
 * The user's client. The stores go to it directly even if they are given a Drizzle database, because Drizzle may answer
 * from its query cache or from a replica, which would break the staleness bound.
 */
export interface Driver extends Pool {
  /** Resolves to the function that stops listening. After `onLost`, it has stopped, and has to be called again. */
  listen(channel: string, listener: Listener, onLost: () => void): Promise<() => Promise<void>>;
  /** Absent if no connections can be opened beside the user's. */
  readonly spare?: Spares | undefined;
}

export interface Spares {
  /** A new pool with the settings of the user's. It connects at its first query, and closes idle connections. */
  open(size: number, connectTimeoutMs: number): SparePool;
  /** How many queries at once reach every idle connection of the user's pool. */
  poolSize(): number;
  /** Whether the error says that the user has ended their pool. */
  isEnded(error: unknown): boolean;
}

/** The SQLSTATE of an error that PostgreSQL sent. */
export function sqlStateOf(error: unknown): string | undefined {
  const { code, severity } = (error ?? {}) as { code?: unknown; severity?: unknown };
  return typeof code === "string" && severity !== undefined ? code : undefined;
}

export function isMissingTable(error: unknown): boolean {
  return sqlStateOf(error) === "42P01";
}

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A string as SQL spells it, whatever `standard_conforming_strings` is. For statements that take no parameters. */
export function quoteText(text: string): string {
  return `E'${text.replace(/['\\]/g, "$&$&")}'`;
}

/** What is wrong with a `schema` option, in words that follow "must be". */
export function schemaProblem(schema: unknown): string | undefined {
  if (schema === undefined) return undefined;
  // PostgreSQL would cut a longer name short, and so reach another schema.
  if (typeof schema === "string" && /^[^\0\p{Cs}]+$/u.test(schema) && Buffer.byteLength(schema) < 64) return undefined;
  const got = typeof schema === "string" ? JSON.stringify(schema.slice(0, 80)) : describeValue(schema);
  return `the name of a PostgreSQL schema, such as "auth", of 1 to 63 bytes, got ${got}`;
}
