/** Tells whoever listens which paths a run depends on, so that `--watch` knows what to watch. */
import path from "node:path";

export interface Read {
  /** Absolute. It need not exist: that a config is absent matters too. */
  readonly path: string;
  /** The entries of the folder were listed. */
  readonly isFolder: boolean;
}

const listeners = new Set<(read: Read) => void>();

/** Call it before the read, so that no change falls between the two. */
export function announceRead(name: string, isFolder = false): void {
  for (const listener of listeners) listener({ path: path.resolve(name), isFolder });
}

/** Returns the function that ends the listening. */
export function onRead(listener: (read: Read) => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}
