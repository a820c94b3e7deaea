import path from "node:path";
import type { Library } from "../../libraries/classes/library.js";
import { Patterns } from "../discovery/patterns.js";
import type { AnalysisOptions, FailOn, RuleLevels } from "../options.js";
import { readStored } from "./stored.js";

export const CONFIG_NAME = "actor-lint.config.json";

/** What can differ from file to file. */
export interface ConfigSettings {
  readonly rules?: RuleLevels;
  readonly analysis?: AnalysisOptions;
}

/** As `CONFIG_SCHEMA` describes it. */
interface Contents extends ConfigSettings {
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  readonly gitignore?: boolean;
  readonly overrides?: readonly (ConfigSettings & { readonly files: readonly string[] })[];
  readonly libraries?: readonly Library[];
  readonly baseline?: string;
  readonly failOn?: FailOn;
}

/** One config file. The paths that it is asked about are absolute. */
export class Config {
  readonly folder: string;
  readonly contents: Contents;
  readonly exclude: Patterns;
  /** With the paths of their modules made absolute. */
  readonly libraries: readonly Library[] | undefined;
  private readonly include: Patterns | undefined;
  private readonly overrides: readonly { readonly files: Patterns; readonly settings: ConfigSettings }[];

  constructor(readonly file: string) {
    this.folder = path.dirname(path.resolve(file));
    this.contents = readStored<Contents>(file, "config");
    const { include, exclude = [], overrides = [] } = this.contents;
    this.libraries = this.contents.libraries?.map((library) =>
      library.module.startsWith(".") ? { ...library, module: path.resolve(this.folder, library.module) } : library,
    );
    this.include = include && new Patterns(this.folder, include);
    this.exclude = new Patterns(this.folder, exclude);
    this.overrides = overrides.map((settings) => ({ files: new Patterns(this.folder, settings.files), settings }));
  }

  includes(file: string): boolean {
    return !this.include || this.include.verdict(file) === true;
  }

  /** In the order in which they override each other. */
  settingsFor(file: string): ConfigSettings[] {
    return [
      this.contents,
      ...this.overrides.filter(({ files }) => files.verdict(file)).map(({ settings }) => settings),
    ];
  }
}
