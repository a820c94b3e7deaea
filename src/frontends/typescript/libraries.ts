/** Which module specifiers name an actor library. This is all that a tree without actor code needs to load. */
import path from "node:path";
import { AKKAJS, type Library } from "../../libraries/classes/library.js";

export type LibraryName = "xstate" | "xstate-binding" | "nact" | Library;

/** A path without what a specifier may leave out or spell in another way. */
function stem(file: string): string {
  return path
    .resolve(file)
    .replace(/\.[cm]?[jt]sx?$/, "")
    .replace(/[\\/]index$/, "");
}

const isPath = (specifier: string): boolean => specifier.startsWith(".") || path.isAbsolute(specifier);

export class Libraries {
  constructor(private readonly configured: readonly Library[] = []) {}

  /** `resolved` is the file that the specifier leads to, if that is known. */
  named(specifier: string, from: string, resolved?: string): LibraryName | undefined {
    const target = resolved ?? (isPath(specifier) ? path.resolve(path.dirname(from), specifier) : undefined);
    const isMeant = ({ module }: Library): boolean =>
      isPath(module) ? target !== undefined && stem(target) === stem(module) : module === specifier;
    const bare = specifier.replace(/^(npm:|https:\/\/[^/]+\/)/, "").replace(/(?<=\w)@[\d^~][^/]*/, "");
    if (this.configured.some(isMeant)) return this.configured.find(isMeant);
    if (/^xstate(\/(actions|actors|guards))?$/.test(bare)) return "xstate";
    if (/^@xstate\/(react|vue|svelte|solid)$/.test(bare)) return "xstate-binding";
    if (bare === "nact" || bare === "@nact/core") return "nact";
    // A copy of the compiled akkajs is the library too.
    return /(^|\/)akkajs(\.js)?$/.test(bare) ? AKKAJS : undefined;
  }

  /** Whether the specifier might lead to a configured file by a route that only resolving it can tell. */
  mayAlias(specifier: string): boolean {
    return (
      !isPath(specifier) &&
      this.configured.some(
        ({ module }) => isPath(module) && path.basename(stem(module)) === path.basename(stem(specifier)),
      )
    );
  }

  /** Whether the file is a configured library, or in the folder of one. Its code is not read. */
  isLibrary(file: string): boolean {
    return this.holding(file) !== undefined;
  }

  holding(file: string): Library | undefined {
    const holds = (module: string): boolean =>
      stem(module) === stem(file) || path.resolve(file).startsWith(path.resolve(module) + path.sep);
    return this.configured.find(({ module }) => isPath(module) && holds(module));
  }
}
