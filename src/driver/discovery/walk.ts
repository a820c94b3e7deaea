/** From the paths of a run to the names of its files. */
import { type Dirent, readdirSync, realpathSync, statSync } from "node:fs";
import path from "node:path";
import { EXTENSIONS, extensionOf } from "../../frontends/index.js";
import type { Skipped } from "../../model/losses.js";
import { causeOf } from "../../support/errors.js";
import { displayPath } from "../../support/files.js";
import { compareText, startOfFile } from "../../support/location.js";
import { ancestorsOf, isInside, repositoryOf } from "../../support/paths.js";
import { announceRead } from "../../support/reads.js";
import { enumerate } from "../../support/words.js";
import { Ignored, NEVER_SEARCHED } from "./ignored.js";
import { isOtherLanguage } from "./other-languages.js";
import { type Glob, globOf } from "./patterns.js";

/** What the user has said about which files to take. All paths are absolute. */
export interface Selection {
  /** True or false overrules `.gitignore` and the defaults; nothing leaves it to them. */
  excludes(file: string, isFolder: boolean): boolean | undefined;
  usesGitignore(file: string): boolean;
  /** Whether even a file that is named can be left out. */
  readonly force: boolean;
}

export interface Discovery {
  /** In a fixed order, and each file once, under however many names it can be reached. */
  readonly found: { readonly name: string; readonly named: boolean }[];
  readonly unread: Skipped[];
  /** How many folders, and files of a known language, were excluded or ignored. */
  leftOut: number;
}

const NO_CONFIG: Selection = { excludes: () => undefined, usesGitignore: () => true, force: false };

export function discover(paths: readonly string[], selection = NO_CONFIG): Discovery {
  const walk = new Walk(selection);
  // Files first, so that one that is also under a named folder keeps the name that the user gave it.
  const isFile = (name: string): boolean => extensionOf(name) !== undefined && !globOf(name);
  for (const name of [...paths.filter(isFile), ...paths.filter((name) => !isFile(name))]) walk.named(name);
  return walk.result;
}

function isOfInterest(name: string): boolean {
  return extensionOf(name) !== undefined || isOtherLanguage(name);
}

interface Place {
  /** As the user would spell it. */
  readonly name: string;
  readonly absolute: string;
  /** With links resolved. */
  readonly real: string;
}

class Walk {
  readonly result: Discovery = { found: [], unread: [], leftOut: 0 };
  private readonly files = new Set<string>();
  private readonly scopes = new Map<string, { ignored: Ignored; isLeftOut: boolean }>();
  private folders = new Set<string>();
  /** Links are followed last, so that a file is known by its own name where it has one. */
  private links: (() => void)[] = [];
  private glob: Glob | undefined;
  private matches = 0;

  constructor(private readonly selection: Selection) {}

  named(argument: string): void {
    const glob = globOf(argument);
    const name = !glob ? argument : path.isAbsolute(argument) ? glob.base : path.relative(".", glob.base) || ".";
    announceRead(name);
    let place: Place;
    let isFolder: boolean;
    try {
      isFolder = statSync(name).isDirectory();
      place = { name, absolute: path.resolve(name), real: realpathSync.native(name) };
    } catch (error) {
      this.skip(argument, `cannot be read: ${causeOf(error)}`);
      return;
    }
    if (this.selection.force && this.isLeftOutOnTheWay(place.absolute, isFolder)) this.result.leftOut++;
    else if (!isFolder) this.file(place, true);
    else if (!this.search(place, glob) && glob)
      this.skip(argument, `this pattern matches no ${enumerate(EXTENSIONS, "or")} file that is not excluded`);
  }

  /** Tells whether the folder has any file to take. */
  private search(place: Place, glob: Glob | undefined): boolean {
    [this.glob, this.matches, this.folders, this.links] = [glob, 0, new Set(), []];
    this.folder(place, this.scopeOf(place.absolute).ignored);
    for (const follow of this.links) follow();
    return this.matches > 0;
  }

  private folder(place: Place, ignored: Ignored): void {
    if (this.folders.size === this.folders.add(place.real).size) return;
    let entries: Dirent[];
    announceRead(place.absolute, true);
    try {
      entries = readdirSync(place.absolute, { withFileTypes: true }).sort((a, b) => compareText(a.name, b.name));
    } catch (error) {
      this.skip(place.name, `cannot be read: ${causeOf(error)}`);
      return;
    }
    for (const entry of entries) {
      if (NEVER_SEARCHED.has(entry.name) || (entry.isFile() && !isOfInterest(entry.name))) continue;
      const child = {
        name: path.join(place.name, entry.name),
        absolute: path.join(place.absolute, entry.name),
        real: path.join(place.real, entry.name),
      };
      if (entry.isSymbolicLink()) this.links.push(() => this.link(child, ignored));
      else if (entry.isFile() || entry.isDirectory()) this.entry(child, entry.isDirectory(), ignored);
    }
  }

  private link(place: Place, ignored: Ignored): void {
    let target: { real: string; isFolder: boolean; isFile: boolean };
    try {
      const stats = statSync(place.absolute);
      target = { real: realpathSync.native(place.absolute), isFolder: stats.isDirectory(), isFile: stats.isFile() };
    } catch {
      // Reading it will say what is wrong with it.
      target = { real: place.real, isFolder: false, isFile: true };
    }
    // A link to a folder above it is a cycle, and may also lead far out of what was asked for.
    if (target.isFolder ? !isInside(target.real, place.real) : target.isFile && isOfInterest(place.name))
      this.entry({ ...place, real: target.real }, target.isFolder, ignored);
  }

  private entry(place: Place, isFolder: boolean, ignored: Ignored): void {
    if (!isFolder && this.glob?.matches(place.absolute) === false) return;
    if (this.isLeftOut(place.absolute, isFolder, ignored)) this.result.leftOut++;
    else if (isFolder) this.folder(place, ignored.enter(place.absolute));
    else this.file(place, false);
  }

  private file({ name, real }: Place, named: boolean): void {
    if (!isOtherLanguage(name)) this.matches++;
    if (this.files.size < this.files.add(real).size) this.result.found.push({ name, named });
  }

  private isLeftOut(absolute: string, isFolder: boolean, ignored: Ignored): boolean {
    const { selection } = this;
    return selection.excludes(absolute, isFolder) ?? ignored.has(absolute, isFolder, selection.usesGitignore(absolute));
  }

  private isLeftOutOnTheWay(absolute: string, isFolder: boolean): boolean {
    if (isFolder) return this.scopeOf(absolute).isLeftOut;
    const { ignored, isLeftOut } = this.scopeOf(path.dirname(absolute));
    return isLeftOut || this.isLeftOut(absolute, false, ignored);
  }

  /** Comes down to a folder from the root of its repository, or else from the working folder, as a search would. */
  private scopeOf(folder: string): { ignored: Ignored; isLeftOut: boolean } {
    let scope = this.scopes.get(folder);
    if (scope) return scope;
    const here = path.resolve();
    const top = repositoryOf(folder) ?? (isInside(here, folder) ? here : folder);
    const above = ancestorsOf(folder);
    scope = { ignored: Ignored.at(top), isLeftOut: false };
    for (const step of above.slice(0, above.indexOf(top)).reverse()) {
      const isLeftOut: boolean =
        this.selection.force &&
        (scope.isLeftOut || NEVER_SEARCHED.has(path.basename(step)) || this.isLeftOut(step, true, scope.ignored));
      scope = { ignored: scope.ignored.enter(step), isLeftOut };
    }
    this.scopes.set(folder, scope);
    return scope;
  }

  private skip(name: string, reason: string): void {
    this.result.unread.push({ reason, location: startOfFile(displayPath(name)) });
  }
}
