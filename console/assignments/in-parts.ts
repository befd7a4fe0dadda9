import { ApiError, change, type Variables } from "../api.js";

/**
 * Sends a list in as few requests as the server takes. Express takes 100 kB by default, which is 2,500 UUIDs. A request
 * that was too large has changed nothing, so it is safe to send again in halves.
 */
export async function* inParts<Result>(
  list: readonly string[],
  send: (part: readonly string[]) => Promise<Result>,
  size = list.length,
): AsyncGenerator<{ sent: number; result: Result }> {
  for (let sent = 0; sent < list.length;) {
    const part = list.slice(sent, sent + size);
    try {
      const result = await send(part);
      sent += part.length;
      yield { sent, result };
    } catch (error) {
      if (!(error instanceof ApiError) || error.code !== "TOO_LARGE" || part.length === 1) throw error;
      size = Math.ceil(part.length / 2);
    }
  }
}

/** Resolves to the subjects that changed. If a later part fails, the error says how far it came. */
export async function changeMany(
  action: "AssignMany" | "UnassignMany",
  subjects: readonly string[],
  args: Variables,
): Promise<string[]> {
  const send = (part: readonly string[]): Promise<string[]> => change(action, { subjects: part, ...args });
  const changed: string[][] = [];
  let done = 0;
  try {
    for await (const { sent, result } of inParts(subjects, send)) {
      changed.push(result);
      done = sent;
    }
  } catch (error) {
    if (done === 0 || !(error instanceof ApiError)) throw error;
    const progress = `The first ${done.toLocaleString("en")} of ${subjects.length.toLocaleString("en")} went through`;
    throw new ApiError(`${error.message} ${progress}. It is safe to send the whole list again.`, error.code);
  }
  return changed.flat();
}
