import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/**
 * Claims a folder for this process, and returns the function that frees it. PGlite has no lock of its own, and two
 * processes in one folder would corrupt it.
 */
export function lockFolder(folder: string): () => void {
  const claims = `${folder}.lock`;
  const claimOf = (pid: number): string => join(claims, String(pid));
  const unlock = (): void => rmSync(claimOf(process.pid), { force: true });

  // Each process makes its claim before it looks for others, so two that start together cannot both get in.
  mkdirSync(claims, { recursive: true });
  writeFileSync(claimOf(process.pid), "");
  for (const pid of readdirSync(claims).map(Number)) {
    if (pid === process.pid || !(pid > 0)) continue;
    if (isRunning(pid)) {
      unlock();
      throw new Error(
        `Process ${pid} is already using ${folder}. Stop it, or set EXAMPLE_DATA_DIR to another folder. ` +
          `If that process is not this server, delete ${claimOf(pid)}.`,
      );
    }
    rmSync(claimOf(pid), { force: true });
  }
  return unlock;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}
