/** What a run refuses to take on, so that it ends with a message and not with a crash. */

export const MEGABYTE = 2 ** 20;

export const MAX_SOURCE_BYTES = 8 * MEGABYTE;
/** For a stored report or a baseline, which can be far larger than any program. */
export const MAX_DATA_BYTES = 256 * MEGABYTE;
/** All sources of a run are in memory at once. */
export const MAX_RUN_BYTES = 512 * MEGABYTE;
/** Of the thread that analyzes a system. */
export const DEFAULT_MAX_MEMORY_MB = 4096;

export function showBytes(bytes: number): string {
  return `${Math.round(bytes / MEGABYTE)} MB`;
}
