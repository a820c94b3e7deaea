/** The files of a project, which are parsed and lowered when they are first needed, and the imports between them. */
import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import path from "node:path";
import { ts } from "ts-morph";
import type { Skipped } from "../../model/losses.js";
import { remember } from "../../support/collections.js";
import { SourceError } from "../../support/errors.js";
import { displayPath, readSource } from "../../support/files.js";
import { startOfFile } from "../../support/location.js";
import { isScript, type Source, type SourceSet } from "../../support/source.js";
import type { Libraries, LibraryName } from "./libraries.js";
import { type Lowered, spanOf } from "./lower/context.js";
import { lowerModule } from "./lower/module.js";

/** Deeper syntax is refused, since lowering it and linking it recurse. */
export const MOST_NESTING = 500;

const RESOLUTION = {
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  module: ts.ModuleKind.Preserve,
  allowJs: true,
  resolveJsonModule: true,
  jsx: ts.JsxEmit.Preserve,
};

/** What has been worked out about the files of one run, for all its units. */
interface Cache {
  readonly names: ReadonlyMap<string, string>;
  readonly texts: Map<string, string>;
  readonly syntax: Map<string, ts.SourceFile | Skipped>;
  readonly lowered: Map<string, Lowered>;
  readonly resolved: Map<string, string | null>;
  readonly options: Map<string, ts.CompilerOptions>;
}

const caches = new WeakMap<SourceSet, Cache>();

export function isTyped(file: string): boolean {
  return /\.[cm]?tsx?$/i.test(file);
}

export class Project {
  /** The files that were needed and cannot be read. */
  readonly skipped = new Map<string, Skipped>();
  private readonly cache: Cache;
  /** Only the second finds declaration files. */
  private readonly host: ts.ModuleResolutionHost;
  private readonly typesHost: ts.ModuleResolutionHost;

  constructor(
    private readonly files: SourceSet,
    readonly libraries: Libraries,
  ) {
    this.cache = caches.get(files) ?? {
      names: new Map(files.sources.map(({ file }) => [path.resolve(file), file])),
      texts: new Map(files.sources.map(({ file, text }) => [file, text])),
      ...{ syntax: new Map(), lowered: new Map(), resolved: new Map(), options: new Map() },
    };
    caches.set(files, this.cache);
    const isOnDisk = (file: string): boolean =>
      files.onDisk &&
      !/[\\/]node_modules[\\/]/.test(file) &&
      statSync(file, { throwIfNoEntry: false })?.isFile() === true;
    const fileExists = (file: string): boolean => {
      try {
        return this.cache.names.has(path.resolve(file)) || isOnDisk(file);
      } catch {
        return false;
      }
    };
    this.typesHost = { fileExists, readFile: (file) => this.peek(file) };
    this.host = { ...this.typesHost, fileExists: (file) => !/\.d\.[cm]?ts$/.test(file) && fileExists(file) };
  }

  /** The text of a file that only helps to find others, such as a tsconfig. */
  private peek(file: string): string | undefined {
    const given = this.cache.texts.get(this.cache.names.get(path.resolve(file)) ?? "");
    try {
      return (
        given ?? (this.files.onDisk && existsSync(file) ? readFileSync(file, "utf8").replace(/^\uFEFF/, "") : undefined)
      );
    } catch {
      return undefined;
    }
  }

  textOf(file: string): string {
    return remember(this.cache.texts, file, () => readSource(file).text);
  }

  /** The scripts of the run. */
  get sources(): Source[] {
    return this.files.sources.filter(({ file }) => isScript(file));
  }

  syntaxOf(file: string): ts.SourceFile | undefined {
    const result = remember(this.cache.syntax, file, () => this.parse(file));
    if (!("reason" in result)) return result;
    this.skipped.set(file, result);
    return undefined;
  }

  /** For a file that is only searched. That it does not parse is reported where it is needed. */
  syntaxIfSound(file: string): ts.SourceFile | undefined {
    const result = remember(this.cache.syntax, file, () => this.parse(file));
    return "reason" in result ? undefined : result;
  }

  private parse(file: string): ts.SourceFile | Skipped {
    const tooDeep = `the code is nested more than ${MOST_NESTING} levels deep`;
    try {
      const text = this.textOf(file);
      // JavaScript declares its types in comments.
      const jsDocParsingMode = isTyped(file) ? ts.JSDocParsingMode.ParseNone : ts.JSDocParsingMode.ParseForTypeInfo;
      const options = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode };
      // Data is read as the module that exports it.
      const source = file.endsWith(".json")
        ? ts.createSourceFile(`${file}.js`, `module.exports=${text}`, options, true)
        : ts.createSourceFile(file, text, options, true);
      const [problem] = (source as { parseDiagnostics?: readonly ts.DiagnosticWithLocation[] }).parseDiagnostics ?? [];
      if (problem) {
        const reason = `syntax error: ${ts.flattenDiagnosticMessageText(problem.messageText, " ").replace(/\.$/, "")}`;
        return {
          reason,
          location: spanOf(file, source, problem.start, Math.min(source.text.length, problem.start + problem.length)),
        };
      }
      const deepest = findDeep(source, 0);
      return deepest
        ? { reason: tooDeep, location: spanOf(file, source, deepest.getStart(source), deepest.getStart(source)) }
        : source;
    } catch (error) {
      if (error instanceof SourceError) return { reason: error.message, location: error.location };
      if (error instanceof RangeError) return { reason: tooDeep, location: startOfFile(file) };
      throw error;
    }
  }

  lowered(file: string): Lowered | undefined {
    const source = this.syntaxOf(file);
    return source && remember(this.cache.lowered, file, () => lowerModule(file, source));
  }

  libraryOf(from: string, specifier: string): LibraryName | undefined {
    const { libraries } = this;
    return (
      libraries.named(specifier, from) ??
      (libraries.mayAlias(specifier) ? libraries.named(specifier, from, this.resolve(from, specifier)) : undefined)
    );
  }

  /** The file of the project that an import leads to. Packages are not read. */
  resolve(from: string, specifier: string, wanted: "values" | "types" = "values"): string | undefined {
    const folder = path.dirname(path.resolve(from));
    const find = (): string | null => {
      const options = this.optionsFor(folder);
      if (!specifier.startsWith(".") && !specifier.startsWith("#") && !options.paths && !options.baseUrl) return null;
      const host = wanted === "types" ? this.typesHost : this.host;
      const found = ts.resolveModuleName(specifier, path.resolve(from), options, host).resolvedModule?.resolvedFileName;
      return found === undefined ? null : this.nameOf(path.resolve(found), from);
    };
    return remember(this.cache.resolved, `${folder}\0${specifier}\0${wanted}`, find) ?? undefined;
  }

  private nameOf(absolute: string, from: string): string {
    const { names } = this.cache;
    const real = names.has(absolute) || !this.files.onDisk ? absolute : realpathSync(absolute);
    return names.get(real) ?? displayPath(path.isAbsolute(from) ? real : path.relative(".", real));
  }

  /** The paths of the nearest tsconfig or jsconfig, with those of the configs that it extends or refers to. */
  private optionsFor(folder: string): ts.CompilerOptions {
    return remember(this.cache.options, folder, () => {
      const own = ["tsconfig.json", "jsconfig.json"]
        .map((name) => this.readConfig(path.join(folder, name), true))
        .find(Boolean);
      return own ?? (path.dirname(folder) === folder ? RESOLUTION : this.optionsFor(path.dirname(folder)));
    });
  }

  private readConfig(file: string, withReferences: boolean): ts.CompilerOptions | undefined {
    const text = this.peek(file);
    if (text === undefined) return undefined;
    const host = { ...this.host, useCaseSensitiveFileNames: true, readDirectory: () => [] };
    const { config = {} } = ts.parseConfigFileTextToJson(file, text);
    const { options, projectReferences = [] } = ts.parseJsonConfigFileContent(config, host, path.dirname(file));
    const referred = (withReferences && !options.paths ? projectReferences : []).map((one) =>
      this.readConfig(ts.resolveProjectReferencePath(one), false),
    );
    const { paths, baseUrl, pathsBasePath } = referred.find((other) => other?.paths) ?? options;
    return { ...RESOLUTION, paths, baseUrl, pathsBasePath };
  }

  /** The version range of a dependency in the nearest package.json that has it. */
  dependency(file: string, name: string): string | undefined {
    for (let folder = path.dirname(path.resolve(file)); ; folder = path.dirname(folder)) {
      const range = new RegExp(`"${name}"\\s*:\\s*"([^"]*)"`).exec(
        this.peek(path.join(folder, "package.json")) ?? "",
      )?.[1];
      if (range !== undefined || path.dirname(folder) === folder) return range;
    }
  }
}

function findDeep(node: ts.Node, depth: number): ts.Node | undefined {
  const cases = ts.isCaseBlock(node) ? node.clauses.length / 2 : 0;
  return depth > MOST_NESTING ? node : ts.forEachChild(node, (child) => findDeep(child, depth + 1 + cases));
}
