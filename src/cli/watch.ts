/** Lints again whenever something changes that the last run has read or looked for. */
import { type FSWatcher, statSync, watch } from "node:fs";
import path from "node:path";
import { NEVER_SEARCHED } from "../driver/discovery/ignored.js";
import { extensionOf } from "../frontends/index.js";
import { causeOf, UsageError } from "../support/errors.js";
import { ancestorsOf } from "../support/paths.js";
import { onRead, type Read } from "../support/reads.js";
import { EXIT, type ExitCode } from "./exit.js";
import { reportFault, say } from "./faults.js";

/** An editor saves in several steps, and a checkout changes many files. */
const SETTLE_MS = 100;
const CLEAR_SCREEN = "\x1b[2J\x1b[H";

/** It ends with a signal, or when nobody reads its output any more. */
export async function watchLoop(lintOnce: () => Promise<ExitCode>): Promise<ExitCode> {
  let stale = false;
  let closed = false;
  let timer: NodeJS.Timeout | undefined;
  let wake: (() => void) | undefined;
  const changed = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      stale = true;
      wake?.();
    }, SETTLE_MS);
  };
  process.stdout.once("error", () => {
    closed = true;
    wake?.();
  });

  let watched: Watched | undefined;
  try {
    while (!closed) {
      stale = false;
      watched?.close();
      const current = new Watched(changed);
      watched = current;
      if (process.stdout.isTTY && process.env.TERM !== "dumb") process.stdout.write(CLEAR_SCREEN);
      const stop = onRead((read) => current.add(read));
      // A config that is half written is no reason to stop watching it.
      await lintOnce().catch(reportFault).finally(stop);
      if (current.fault) throw new UsageError(current.fault);
      say("watching for changes; press Ctrl-C to stop");
      if (stale || closed) continue;
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
    return EXIT.clean;
  } finally {
    clearTimeout(timer);
    watched?.close();
  }
}

/** Folders are watched and not files, since an editor may save by putting a new file in the place of the old. */
class Watched {
  fault: string | undefined;
  private readonly watchers = new Map<string, FSWatcher>();
  /** What was read or looked for, with the folders on the way to it. */
  private readonly paths = new Set<string>();
  private readonly listed = new Set<string>();

  constructor(private readonly changed: () => void) {}

  add(read: Read): void {
    if (read.isFolder) this.listed.add(read.path);
    for (const step of ancestorsOf(read.path)) this.paths.add(step);
    // For a path that does not exist yet, it is the nearest folder that does.
    ancestorsOf(read.isFolder ? read.path : path.dirname(read.path)).some((folder) => this.watch(folder));
  }

  close(): void {
    for (const watcher of this.watchers.values()) watcher.close();
  }

  private watch(folder: string): boolean {
    if (this.watchers.has(folder)) return true;
    try {
      const watcher = watch(folder, (event, name) => {
        if (name === null || this.matters(folder, name, event)) this.changed();
      });
      this.watchers.set(folder, watcher.on("error", this.changed));
      return true;
    } catch (error) {
      const { code } = Object(error);
      if (code === "ENOSPC" || code === "EMFILE")
        this.fault ??= `cannot watch ${folder}: the system allows no more watches (${code}); name fewer folders`;
      else if (!["ENOENT", "ENOTDIR", "EACCES", "EPERM"].includes(code))
        this.fault ??= `cannot watch ${folder}: ${causeOf(error)}`;
      return false;
    }
  }

  private matters(folder: string, name: string, event: "rename" | "change"): boolean {
    const file = path.join(folder, name);
    // Some systems report a change of a folder for each change inside it.
    if (isFolder(file) && event === "change") return false;
    if (this.paths.has(file)) return true;
    if (!this.listed.has(folder) || NEVER_SEARCHED.has(name)) return false;
    return extensionOf(name) !== undefined || isFolder(file);
  }
}

function isFolder(file: string): boolean {
  try {
    return statSync(file).isDirectory();
  } catch {
    return false;
  }
}
