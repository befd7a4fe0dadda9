interface Settings {
  endpoint: string;
  signInUrl?: string;
  headers: Record<string, string>;
}

export interface Page<Item> {
  items: Item[];
  next: string | null;
}

interface Answer {
  data?: Record<string, unknown> | null;
  errors?: { message?: string; extensions?: { code?: string; reason?: string } }[];
}

export type Variables = Record<string, string | boolean | readonly unknown[] | null | undefined>;

const TIMEOUT_MS = 45_000;

/** With `hideForbidden`, this is all that a visitor is told who is signed out or lacks the permission. */
const HIDDEN_FIELD = /^Cannot query field "permissionAdmin/;

/** The GraphQL type of each variable that the console sends. Any other is a `String!`. */
const TYPES: Record<string, string> = {
  after: "String",
  change: "ID!",
  description: "String",
  global: "Boolean",
  allTenants: "Boolean",
  ownRole: "Boolean",
  combined: "Boolean",
  deny: "Boolean",
  subjects: "[String!]!",
  rules: "[PermissionAdminRuleInput!]",
};

export const settings = JSON.parse(document.getElementById("settings")?.textContent ?? "") as Settings;

// In memory alone: it is in no URL, and other pages of the origin cannot read it.
let pastedToken: string | undefined;

export class ApiError extends Error {
  constructor(
    message: string,
    readonly code?: string,
    readonly reason?: string,
  ) {
    super(message);
  }
}

export function useToken(token: string | undefined): void {
  pastedToken = token;
}

export function hasPastedToken(): boolean {
  return pastedToken !== undefined;
}

/** `selection` may use each of `args` as a variable. */
export function readAdmin<Result>(selection: string, args: Variables = {}): Promise<Result> {
  return send(`query ${declare(args).definitions} { permissionAdmin { ${selection} } }`, args) as Promise<Result>;
}

export async function readPage<Item>(
  list: string,
  fields: string,
  limit: number,
  args: Variables,
): Promise<Page<Item>> {
  const selection = `page: ${list}(limit: ${limit} ${declare(args).uses}) { items { ${fields} } next }`;
  try {
    return (await readAdmin<{ page: Page<Item> }>(selection, args)).page;
  } catch (error) {
    const isTooLarge = error instanceof ApiError && error.reason === "LIMIT_EXCEEDED";
    if (isTooLarge && limit > 1) return readPage(list, fields, Math.ceil(limit / 10), args);
    throw error;
  }
}

export async function* readPages<Item>(list: string, fields: string, args: Variables = {}): AsyncGenerator<Item[]> {
  let after: string | null = null;
  let limit = 1000;
  do {
    const page: Page<Item> = await readPage(list, fields, limit, { ...args, after });
    yield page.items;
    after = page.next;
    limit = page.items.length;
  } while (after !== null);
}

export async function readAll<Item>(list: string, fields: string, args: Variables = {}): Promise<Item[]> {
  const items: Item[] = [];
  for await (const page of readPages<Item>(list, fields, args)) items.push(...page);
  return items;
}

/** Most changes resolve to a boolean, which is false if there was nothing to do. */
export function change<Result = boolean>(action: string, args: Variables): Promise<Result> {
  const { definitions, uses } = declare(args);
  return send(`mutation ${definitions} { permissionAdmin${action}(${uses}) }`, args) as Promise<Result>;
}

function declare(args: Variables): { definitions: string; uses: string } {
  const names = Object.keys(args).filter((name) => args[name] !== undefined);
  const definitions = names.map((name) => `$${name}: ${TYPES[name] ?? "String!"}`).join(" ");
  return { definitions: definitions && `(${definitions})`, uses: names.map((name) => `${name}: $${name}`).join(" ") };
}

/** Gives the value of the operation's one root field. */
async function send(query: string, variables: Variables): Promise<unknown> {
  const response = await post(JSON.stringify({ query, variables }));
  if (response.status === 401 || response.type === "opaqueredirect") {
    throw new ApiError("You are signed out.", "UNAUTHENTICATED");
  }
  if (response.status === 413) throw new ApiError("That is more than the server takes in one request.", "TOO_LARGE");
  const answer = (await response.json().catch(() => null)) as Answer | null;
  const error = answer?.errors?.[0];
  const { code, reason } = error?.extensions ?? {};
  if (HIDDEN_FIELD.test(error?.message ?? "")) {
    throw new ApiError("You are signed out, or the server does not offer you this.", "HIDDEN");
  }
  if (error) throw new ApiError(error.message ?? "The server gave no reason.", code, reason);
  const value = Object.values(answer?.data ?? {})[0];
  if (value !== undefined && value !== null) return value;
  throw new ApiError(`${settings.endpoint} answered with status ${response.status}, and not as the admin API does.`);
}

async function post(body: string): Promise<Response> {
  const headers = new Headers(settings.headers);
  // A form on another site can send neither of these, so a server may insist on them.
  headers.set("content-type", "application/json");
  headers.set("x-requested-with", "permission-console");
  headers.set("accept", "application/graphql-response+json, application/json");
  if (pastedToken !== undefined) headers.set("authorization", `Bearer ${pastedToken}`);
  try {
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    return await fetch(settings.endpoint, { method: "POST", headers, body, redirect: "manual", signal });
  } catch {
    throw new ApiError("The server could not be reached.");
  }
}
