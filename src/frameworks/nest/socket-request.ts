interface Request {
  headers?: unknown;
}

interface SocketContext {
  /** On Apollo's socket, Nest puts the connection of graphql-ws here. */
  req?: Request & { readonly connectionParams?: unknown; readonly extra?: { readonly request?: Request } };
  /** On Mercurius's socket. */
  readonly request?: Request;
  readonly _connectionInit?: unknown;
}

/**
 * Gives the context of a socket a `req` with an `authorization` header, unless the application has given it a request.
 * It gets no other header: any site can open a socket with the user's cookies, and a client can write any parameter.
 */
export function addSocketRequest(context: SocketContext): void {
  const { req } = context;
  const upgrade = req === undefined ? context.request : req.extra?.request;
  if (upgrade === undefined || req?.headers !== undefined) return;
  const parameters = (req === undefined ? context._connectionInit : req.connectionParams) as Request | null | undefined;
  const authorization = [upgrade.headers, parameters, parameters?.headers]
    .flatMap((each) => Object.entries((each ?? {}) as Record<string, unknown>))
    .find(([name, value]) => name.toLowerCase() === "authorization" && typeof value === "string")?.[1];
  (context.req ??= {}).headers = { authorization };
}
