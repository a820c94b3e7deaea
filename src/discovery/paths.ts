import { existsSync } from "node:fs";
import path from "node:path";

/** A path as reports spell it. */
export function displayPath(file: string): string {
  return path.normalize(file).split(path.sep).join("/");
}

/** With forward slashes, and empty for the folder itself. */
export function relativePath(folder: string, file: string): string {
  return path.relative(folder, file).split(path.sep).join("/");
}

export function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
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
