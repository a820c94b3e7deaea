import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { remember } from "../support/collections.js";
import { isInside, relativePath, repositoryOf } from "../support/paths.js";

/** Spells files as code hosts want them: from the root of their repository, with symbolic links resolved. */
export class RepositoryPaths {
  private readonly paths = new Map<string, string>();
  private readonly here = realpathSync(".");
  private readonly root = repositoryOf(this.here);

  /** With forward slashes. Outside a repository the root is the working folder; outside that too, it is absolute. */
  path(file: string): string {
    return remember(this.paths, file, () => {
      const real = existsSync(file) ? realpathSync(file) : path.resolve(file);
      const holds = (root: string | undefined): root is string => root !== undefined && isInside(root, real);
      // A workflow may check the repository out into a folder below the working one, which is then in none.
      const root = holds(this.root) ? this.root : [repositoryOf(path.dirname(real)), this.here].find(holds);
      return root === undefined ? real : relativePath(root, real) || ".";
    });
  }

  uri(file: string): string {
    const spelled = this.path(file);
    return path.isAbsolute(spelled)
      ? pathToFileURL(spelled).href
      : spelled.split("/").map(encodeURIComponent).join("/");
  }
}
