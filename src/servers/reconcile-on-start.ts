import type { GraphQLSchema } from "graphql";
import type { Catalog } from "../catalog/catalog.js";
import { reconcile, type SyncResult } from "../catalog/reconcile.js";
import { checkSyncOptions, type SyncOptions } from "../catalog/sync-options.js";
import { collectPermissions, type CollectedPermission } from "../rules/collect-permissions.js";
import { checkChoice } from "../util/check-options.js";
import { describeValue, messageOf } from "../util/describe-value.js";

export interface ReconcileOptions extends SyncOptions {
  /** Where the schema's permissions are recorded at start-up. Without one, nothing is recorded. */
  catalog?: Catalog | undefined;
  /**
   * `"blocking"` (the default) reconciles before the first request, and a failure stops the start. `"background"` serves
   * first and retries until it succeeds. `"never"` leaves the catalog alone.
   */
  sync?: "blocking" | "background" | "never" | undefined;
  /** Called once the catalog is reconciled, also when nothing changed. It may be async. */
  onReconciled?: ((result: SyncResult) => unknown) | undefined;
}

export type Logger = Record<"info" | "warn" | "error", (message: string) => void>;

const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 30_000;
const STOP_GRACE_MS = 1000;

export function checkReconcileOptions(plugin: string, options: ReconcileOptions): void {
  const { catalog, sync } = options;
  const onReconciled: unknown = options.onReconciled;
  checkChoice(plugin, "sync", sync, ["blocking", "background", "never"]);
  if (onReconciled !== undefined && typeof onReconciled !== "function") {
    throw new TypeError(`${plugin}: expected "onReconciled" to be a function, got ${describeValue(onReconciled)}.`);
  }
  if (catalog !== undefined) {
    checkSyncOptions(plugin, catalog, options);
    return;
  }
  const idle = (["service", "stale", "sync", "onReconciled"] as const).find((key) => options[key] !== undefined);
  if (idle && sync !== "never") {
    throw new TypeError(`${plugin}: "${idle}" does nothing without a "catalog", such as drizzleCatalog(db).`);
  }
}

/** One for each listing of a plugin that has a catalog. */
export function reconcilersOf(plugin: string, listings: readonly ReconcileOptions[], logger: Logger): Reconciler[] {
  return listings.filter(({ catalog }) => catalog !== undefined).map((each) => new Reconciler(plugin, each, logger));
}

/** Keeps the catalog in line with what one server serves, as `sync` says. */
export class Reconciler {
  readonly #declared = new Map<string, CollectedPermission>();
  // Made on first use, since a Cloudflare Worker may not make one while it starts.
  #stopping: AbortController | undefined;
  #running: Promise<void> | undefined;

  constructor(
    private readonly plugin: string,
    private readonly options: ReconcileOptions,
    private readonly logger: Logger,
  ) {}

  /**
   * Records a schema's permissions. Resolves when the server may serve, which in the background mode is at once.
   * A later schema only adds to them, since a server may go on serving the earlier one to other requests.
   */
  async record(schema: GraphQLSchema): Promise<void> {
    const { catalog, service, stale, sync = "blocking" } = this.options;
    if (catalog === undefined || sync === "never") return;

    // A mistake in the rules stops the start in either mode: no retry would cure it.
    const added = collectPermissions(schema).filter(({ name }) => !this.#declared.has(name));
    for (const permission of added) this.#declared.set(permission.name, permission);
    if (this.#running === undefined || added.length > 0) {
      const { signal } = (this.#stopping ??= new AbortController());
      const attempt = async (): Promise<SyncResult> =>
        reconcile([...this.#declared.values()], catalog, { service, stale, signal });
      const run = (): Promise<void> => (sync === "blocking" ? this.#once(attempt) : this.#untilDone(attempt, signal));
      this.#running = this.#running?.then(run, run) ?? run();
    }
    if (sync === "blocking") await this.#running;
  }

  /** Ends the retries of the background mode. */
  async stop(): Promise<void> {
    (this.#stopping ??= new AbortController()).abort();
    // An attempt under way gets a moment to end before the caller closes the database, but cannot hold up a shutdown.
    const grace = new AbortController();
    await Promise.race([this.#running, sleep(STOP_GRACE_MS, grace.signal, { holdsProcess: true })]).catch(
      () => undefined,
    );
    grace.abort();
  }

  async #once(attempt: () => Promise<SyncResult>): Promise<void> {
    try {
      await this.#report(await attempt());
    } catch (error) {
      this.#running = undefined;
      throw error;
    }
  }

  async #untilDone(attempt: () => Promise<SyncResult>, signal: AbortSignal): Promise<void> {
    for (let ceiling = FIRST_RETRY_MS; !signal.aborted; ceiling = Math.min(ceiling * 2, LONGEST_RETRY_MS)) {
      // Instances that failed together should not retry together.
      const delay = ceiling * (0.5 + Math.random() / 2);
      const result = await attempt().catch((error: unknown) => {
        if (signal.aborted) return;
        const seconds = (delay / 1000).toFixed(1);
        this.logger.warn(`${this.plugin}: will reconcile again in ${seconds} s. ${messageOf(error)}`);
      });
      if (result !== undefined) {
        return this.#report(result).catch((error: unknown) => {
          this.logger.error(`${this.plugin}: onReconciled failed: ${messageOf(error)}`);
        });
      }
      await sleep(delay, signal, { holdsProcess: false });
    }
  }

  async #report(result: SyncResult): Promise<void> {
    logChanges(result, this.logger);
    await this.options.onReconciled?.(result);
  }
}

/** Resolves after that time, or once aborted. It uses no module of Node.js, which other runtimes lack. */
function sleep(ms: number, signal: AbortSignal, { holdsProcess }: { holdsProcess: boolean }): Promise<void> {
  if (signal.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", end);
      resolve();
    };
    const timer = setTimeout(end, ms);
    if (!holdsProcess) (timer as { unref?(): void }).unref?.();
    signal.addEventListener("abort", end);
  });
}

function logChanges(result: SyncResult, logger: Logger): void {
  const counts = (["added", "restored", "retired", "deleted"] as const)
    .filter((change) => result[change].length > 0)
    .map((change) => `${result[change].length} ${change}`);
  if (counts.length > 0) logger.info(`Permission catalog: ${counts.join(", ")}.`);
}
