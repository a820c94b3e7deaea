/** Joins the options of a run with the config that is nearest to each file. */
import { existsSync, statSync } from "node:fs";
import path from "node:path";
import type { Library } from "../../libraries/classes/library.js";
import { remember } from "../../support/collections.js";
import { displayPath } from "../../support/files.js";
import { ancestorsOf, isInside } from "../../support/paths.js";
import { announceRead } from "../../support/reads.js";
import { globOf, Patterns } from "../discovery/patterns.js";
import type { Selection } from "../discovery/walk.js";
import { ANALYSIS_KEYS, type AnalysisOptions, checkOptions, type LintOptions, type RuleSetting } from "../options.js";
import { CONFIG_NAME, Config } from "./config.js";

const BASELINE_NAME = "actor-lint.baseline.json";

export class ProjectConfig implements Selection {
  readonly force: boolean;
  /** The folder that holds all paths of the run. Settings for the run as a whole are looked for from here up. */
  readonly folder: string;
  private readonly exclude: Patterns;
  private readonly given: Config | undefined;
  private readonly nearest = new Map<string, Config | false>();

  /** Without `paths` the sources are not on disk, so that no file is looked for. */
  constructor(
    readonly options: LintOptions,
    private readonly paths?: readonly string[],
  ) {
    checkOptions(options);
    this.force = options.forceExclude ?? false;
    this.folder = commonFolder(paths ?? []);
    this.exclude = new Patterns(path.resolve(), options.exclude ?? []);
    this.given = options.config ? new Config(options.config) : undefined;
  }

  /** The config for the run as a whole. */
  get config(): Config | undefined {
    return this.configIn(this.folder);
  }

  /** The config files that have been read. */
  get configFiles(): string[] {
    return [...new Set([this.given, ...this.nearest.values()])].flatMap((config) => (config ? config.file : []));
  }

  excludes(file: string, isFolder: boolean): boolean | undefined {
    const config = this.configOf(file);
    const lists = [this.exclude, ...(config ? [config.exclude] : [])];
    const verdict = lists.map((patterns) => patterns.verdict(file)).find((found) => found !== undefined);
    if (!isFolder) return verdict || (config?.includes(file) === false ? true : verdict);
    // The files in it are excluded by the same pattern, unless a later one brings them back.
    return verdict && lists.some((patterns) => patterns.mayNegateBelow(file)) ? undefined : verdict;
  }

  usesGitignore(file: string): boolean {
    return this.options.gitignore ?? this.configOf(file)?.contents.gitignore ?? true;
  }

  analysisOf(file: string): AnalysisOptions {
    const absolute = path.resolve(file);
    const configured = this.configOf(absolute)?.settingsFor(absolute) ?? [];
    const given = ANALYSIS_KEYS.filter((key) => this.options[key] !== undefined).map((key) => ({
      [key]: this.options[key],
    }));
    return Object.assign({}, ...configured.map(({ analysis }) => analysis), ...given);
  }

  /** Nothing where the rule keeps its own level. */
  settingOf(rule: string, file: string): RuleSetting | undefined {
    const absolute = path.resolve(file);
    const all = [...(this.configOf(absolute)?.settingsFor(absolute) ?? []), this.options];
    return all.map(({ rules }) => rules?.[rule]).findLast((setting) => setting !== undefined);
  }

  librariesOf(file: string): readonly Library[] | undefined {
    return this.options.libraries ?? this.configOf(path.resolve(file))?.libraries;
  }

  /** The baseline that an option or the config names, or else the nearest one. */
  get baseline(): string | undefined {
    const { config, options } = this;
    if (options.baseline !== undefined) return options.baseline || undefined;
    if (config?.contents.baseline) return fromHere(path.resolve(config.folder, config.contents.baseline));
    const candidates = this.paths ? ancestorsOf(this.folder).map((folder) => path.join(folder, BASELINE_NAME)) : [];
    const nearest = candidates.find(exists);
    return nearest && fromHere(nearest);
  }

  /** Where a first baseline goes, so that the same run finds it again. */
  get newBaseline(): string {
    const places = [this.config?.folder, path.resolve()];
    const folder = places.find((place) => place !== undefined && isInside(place, this.folder)) ?? this.folder;
    return fromHere(path.join(folder, BASELINE_NAME));
  }

  private configOf(absolute: string): Config | undefined {
    return this.configIn(path.dirname(absolute));
  }

  private configIn(folder: string): Config | undefined {
    if (this.options.config !== undefined || !this.paths) return this.given;
    const look = (): Config | false => {
      const file = path.join(folder, CONFIG_NAME);
      if (exists(file)) return new Config(fromHere(file));
      return path.dirname(folder) !== folder && (this.configIn(path.dirname(folder)) ?? false);
    };
    return remember(this.nearest, folder, look) || undefined;
  }
}

function fromHere(file: string): string {
  return displayPath(path.relative(".", file));
}

function exists(file: string): boolean {
  announceRead(file);
  return existsSync(file);
}

function commonFolder(paths: readonly string[]): string {
  const folders = paths.map((name) => {
    const absolute = globOf(name)?.base ?? path.resolve(name);
    return existsSync(absolute) && statSync(absolute).isDirectory() ? absolute : path.dirname(absolute);
  });
  const holdsAll = (candidate: string): boolean => folders.every((folder) => isInside(candidate, folder));
  return ancestorsOf(folders[0] ?? path.resolve()).find(holdsAll) ?? path.resolve();
}
