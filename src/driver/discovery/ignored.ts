/** What is left out of a folder without any config: what git ignores, dependencies and build output. */
import { statSync } from "node:fs";
import path from "node:path";
import type { Ignore, Options } from "ignore";
import { loadNow } from "../../support/package.js";
import { relativePath } from "../../support/paths.js";
import { hasTypeScript, isPackage } from "./source-folders.js";
import { textOrEmpty } from "./text.js";

/** No pattern brings these back. */
export const NEVER_SEARCHED: ReadonlySet<string> = new Set(["node_modules", ".git"]);

const TOOL_FOLDERS = new Set([
  ...[".hg", ".svn", ".yarn", ".pnpm-store", "bower_components", ".venv", ".cache", ".turbo", ".gradle"],
  ...[".next", ".nuxt", ".output", ".svelte-kit", ".angular", ".vercel", "storybook-static"],
]);
/** Below a folder called `src`, these are more likely to be names of modules. */
const OUTPUT_FOLDERS = new Set(["dist", "build", "out", "target", "coverage"]);
const MINIFIED = /\.min\.[cm]?js$/i;

/** The rules of one ignore file, whose patterns start at `folder`. */
interface Layer {
  readonly folder: string;
  readonly rules: Ignore;
}

/** What is ignored among the entries of one folder. */
export class Ignored {
  private constructor(
    /** The deepest first, since it has the last word. */
    private readonly layers: readonly Layer[],
    private readonly inSource: boolean,
  ) {}

  /** For the folder at which the search for ignore files starts. */
  static at(top: string): Ignored {
    return new Ignored(layersOf(top), false);
  }

  has(absolute: string, isFolder: boolean, gitignore: boolean): boolean {
    const name = path.basename(absolute);
    if (isFolder ? TOOL_FOLDERS.has(name) : MINIFIED.test(name)) return true;
    const isIgnored = gitignore && this.gitIgnores(absolute, isFolder);
    if (!isFolder || !OUTPUT_FOLDERS.has(name) || (this.inSource && !isIgnored)) return isIgnored;
    // A line such as `build/` in an ignore file is meant for output, and catches a package of that name by accident.
    return !isPackage(absolute) && (isIgnored || !hasTypeScript(absolute));
  }

  /** For a folder among the entries, which is searched whether or not it is ignored. */
  enter(folder: string): Ignored {
    const isRepository = statSync(path.join(folder, ".git"), { throwIfNoEntry: false }) !== undefined;
    // Whoever asks for an ignored folder wants what is in it. In a repository of its own, only its own rules count.
    const inherited = isRepository || this.gitIgnores(folder, true) ? [] : this.layers;
    const layers = inherited.map((layer) => {
      // A deeper file has brought the folder back, so that this one must no longer hold it against the entries.
      const relative = `${relativePath(layer.folder, folder)}/`;
      if (!layer.rules.ignores(relative)) return layer;
      return {
        ...layer,
        rules: newRules()
          .add(layer.rules)
          .add(`!/${relative.replace(/[\\*?[\]]/g, "\\$&")}`),
      };
    });
    return new Ignored(
      [...layersOf(folder, isRepository), ...layers],
      this.inSource || path.basename(folder) === "src",
    );
  }

  private gitIgnores(absolute: string, isFolder: boolean): boolean {
    for (const { folder, rules } of this.layers) {
      const { ignored, unignored } = rules.test(relativePath(folder, absolute) + (isFolder ? "/" : ""));
      if (ignored || unignored) return ignored;
    }
    return false;
  }
}

function newRules(): Ignore {
  return loadNow<(options: Options) => Ignore>("ignore")({ ignorecase: false, allowRelativePaths: true });
}

function layersOf(folder: string, mayBeRepository = true): Layer[] {
  return [".gitignore", ...(mayBeRepository ? [".git/info/exclude"] : [])].flatMap((name) => {
    // An ignore file that cannot be read ignores nothing, so no program is lost by it.
    const text = textOrEmpty(path.join(folder, name));
    return /^[^#\s]/m.test(text) ? { folder, rules: newRules().add(text) } : [];
  });
}
