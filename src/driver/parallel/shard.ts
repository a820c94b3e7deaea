import type { Shard } from "../../report/report.js";
import { RepositoryPaths } from "../../report/repository.js";
import { loadNow } from "../../support/package.js";

/**
 * Tells whether a file falls to this shard. That depends on its path in the repository alone: code scanning compares
 * each category with its own past, so a system must not move when another one is added.
 */
export function shardFilter(shard: Shard | undefined): (file: string) => boolean {
  if (!shard) return () => true;
  const { createHash } = loadNow<typeof import("node:crypto")>("node:crypto");
  const paths = new RepositoryPaths();
  return (file) =>
    createHash("sha256").update(paths.path(file)).digest().readUInt32BE() % shard.count === shard.index - 1;
}
