import { existsSync } from "node:fs";
import path from "node:path";

/** With forward slashes, and empty for the folder itself. */
export function relativePath(folder: string, file: string): string {
  // This runs for each file and pattern, and nearly always on a path that was made by adding to the folder.
  const isBelow = file.startsWith(folder) && file[folder.length] === path.sep && !file.includes("..");
  return (isBelow ? file.slice(folder.length + 1) : path.relative(folder, file)).replaceAll(path.sep, "/");
}

export function isInside(folder: string, file: string): boolean {
  const relative = relativePath(folder, file);
  return relative !== ".." && !relative.startsWith("../") && !path.isAbsolute(relative);
}

/** The folder and those above it, nearest first. */
export function ancestorsOf(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestorsOf(parent)];
}

/** The root of the git repository that holds an absolute path. */
export function repositoryOf(folder: string): string | undefined {
  return ancestorsOf(folder).find((candidate) => existsSync(path.join(candidate, ".git")));
}
