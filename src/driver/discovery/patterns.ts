import { existsSync } from "node:fs";
import path from "node:path";
import type Picomatch from "picomatch";
import { loadNow } from "../../support/package.js";
import { isInside, relativePath } from "../../support/paths.js";

const picomatch = (): typeof Picomatch => loadNow("picomatch");

/** A glob that is tied to a folder. It matches a path if it matches that path or a folder on the way to it. */
export class Glob {
  /** The deepest folder that holds all matches. */
  readonly base: string;
  private readonly test: (relative: string) => boolean;

  constructor(folder: string, pattern: string) {
    const { base, glob } = picomatch().scan(pattern, { nonegate: true, unescape: true });
    this.base = path.resolve(folder, base);
    this.test = glob ? picomatch()(glob.replace(/\/+$/, ""), { dot: true, nonegate: true }) : () => true;
  }

  matches(absolute: string): boolean {
    if (!isInside(this.base, absolute)) return false;
    const parts = relativePath(this.base, absolute).split("/");
    return parts.some((_, index) => this.test(parts.slice(0, index + 1).join("/")));
  }
}

/** A path on the command line is a glob if it looks like one, unless a file has that very name, as `[id].ts` may. */
export function globOf(name: string): Glob | undefined {
  if (!/[*?[{(]/.test(name) || existsSync(name)) return undefined;
  const pattern = name.split(path.sep).join("/");
  return picomatch().scan(pattern, { nonegate: true }).isGlob ? new Glob(".", pattern) : undefined;
}

interface Pattern {
  readonly negated: boolean;
  /** Nothing for a pattern that matches a name at any depth. */
  readonly base?: string;
  matches(absolute: string): boolean;
}

/** The patterns of `include`, `exclude` or `files`. The last one that matches decides, and `!` turns it around. */
export class Patterns {
  private readonly patterns: readonly Pattern[];

  constructor(folder: string, texts: readonly string[]) {
    this.patterns = texts.map((text): Pattern => {
      const negated = /^![^(]/.test(text);
      const body = text.slice(negated ? 1 : 0).replace(/(?<=.)\/+$/, "");
      if (body.includes("/") || body === "." || body === "..") {
        const isWhole = path.isAbsolute(body) && isInside(folder, body);
        const glob = new Glob(folder, isWhole ? body : body.replace(/^\/+/, "./"));
        return { negated, base: glob.base, matches: (absolute) => glob.matches(absolute) };
      }
      const test = picomatch()(body, { dot: true, nonegate: true });
      const isName = (part: string): boolean => part !== ".." && test(part);
      return { negated, matches: (absolute) => relativePath(folder, absolute).split("/").some(isName) };
    });
  }

  /** Nothing if no pattern matches. */
  verdict(absolute: string): boolean | undefined {
    const last = this.patterns.findLast((pattern) => pattern.matches(absolute));
    return last && !last.negated;
  }

  /** Whether a `!` pattern could match something below this folder. */
  mayNegateBelow(folder: string): boolean {
    return this.patterns.some(
      ({ negated, base }) => negated && (base === undefined || isInside(folder, base) || isInside(base, folder)),
    );
  }
}
