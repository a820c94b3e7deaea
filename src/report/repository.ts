import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { remember } from "../support/collections.js";

/** Spells files as code hosts want them: from the root of their repository, with symbolic links resolved. */
export class RepositoryPaths {
  private readonly paths = new Map<string, string>();

  /** With forward slashes. Outside a repository the root is the working folder; outside that too, it is absolute. */
  path(file: string): string {
    return remember(this.paths, file, () => {
      const real = existsSync(file) ? realpathSync(file) : path.resolve(file);
      const here = realpathSync(".");
      const roots = [repositoryOf(here) ?? here, repositoryOf(path.dirname(real))];
      const inside = roots.flatMap((root) => (root ? path.relative(root, real) : [])).find(staysInside);
      return inside ? inside.split(path.sep).join("/") : real;
    });
  }

  uri(file: string): string {
    const spelled = this.path(file);
    return path.isAbsolute(spelled)
      ? pathToFileURL(spelled).href
      : spelled.split("/").map(encodeURIComponent).join("/");
  }
}

function staysInside(relative: string): boolean {
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

function repositoryOf(folder: string): string | undefined {
  if (existsSync(path.join(folder, ".git"))) return folder;
  return path.dirname(folder) === folder ? undefined : repositoryOf(path.dirname(folder));
}
