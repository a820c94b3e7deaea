/** Evaluates a program and fresh copies of its libraries, with globals of our choice. */
import { existsSync, readFileSync, statSync } from "node:fs";
import { createRequire, isBuiltin, SourceMap } from "node:module";
import path from "node:path";
import { runInThisContext } from "node:vm";
import { transformSync } from "@swc/core";
import type { Place } from "./observation.js";

export type Globals = Record<string, unknown>;
export type Exports = Record<string, unknown>;
type Body = (...values: unknown[]) => unknown;

/** The entry file, which is read from disk unless its text is given. */
export interface Program {
  readonly file: string;
  readonly text?: string;
}

const EXTENSIONS = [".ts", ".tsx", ".js", ".jsx", ".mjs", ".cjs"];
const FRAME = /program:(.+?):(\d+):(\d+)/;
const requireHere = createRequire(import.meta.url);
const libraryBodies = new Map<string, Body>();

/** Strips types and JSX. */
export function transpile(file: string, text: string, type: "commonjs" | "es6") {
  const parser = /\.tsx?$/.test(file)
    ? { syntax: "typescript" as const, tsx: file.endsWith("x") }
    : { syntax: "ecmascript" as const, jsx: true };
  return transformSync(text, { swcrc: false, sourceMaps: true, module: { type }, jsc: { parser, target: "es2022" } });
}

function compile(code: string, filename: string, globals: Globals, prefix = ""): Body {
  const parameters = ["module", "exports", "require", ...Object.keys(globals)];
  // The inner block lets a program declare a name that is also one of the globals.
  return runInThisContext(`(${prefix} function (${parameters}) { "use strict"; {\n${code}\n} })`, {
    filename,
    lineOffset: -1,
  });
}

/** A copy of an installed CommonJS package that shares no state with any other. Also gives its inner files. */
export function libraryLoader(globals: Globals) {
  const modules = new Map<string, { exports: Exports }>();
  function load(specifier: string, resolver = requireHere): Exports {
    if (isBuiltin(specifier)) return requireHere(specifier);
    const file = resolver.resolve(specifier);
    let module = modules.get(file);
    if (!module) {
      module = { exports: {} };
      modules.set(file, module);
      const key = `${file} ${Object.keys(globals)}`;
      const body = libraryBodies.get(key) ?? compile(readFileSync(file, "utf8"), file, globals);
      libraryBodies.set(key, body);
      const require = (inner: string) => load(inner, createRequire(file));
      body.call(module.exports, module, module.exports, require, ...Object.values(globals));
    }
    return module.exports;
  }
  return (specifier: string) => load(specifier);
}

export class ProgramLoader {
  private readonly modules = new Map<string, { exports: Exports }>();
  private readonly maps = new Map<string, SourceMap>();
  private readonly entry: string;

  constructor(
    private readonly program: Program,
    private readonly globals: Globals,
    private readonly importPackage: (name: string) => unknown,
  ) {
    this.entry = path.resolve(program.file);
  }

  /** Runs the entry file up to its first top-level `await`. */
  evaluate(onError: (error: unknown) => void): Exports {
    const { module, result } = this.run(this.entry, this.program.text, "async");
    (result as Promise<void>).catch(onError);
    return module.exports;
  }

  /** The innermost line of the program in an error's stack, or in the present one. */
  placeOf(error: unknown = new Error()): Place | undefined {
    const [, file, line, column] = FRAME.exec((error as Error | null)?.stack ?? "") ?? [];
    const entry = this.maps.get(file)?.findEntry(Number(line) - 1, Number(column) - 1);
    return entry && "originalLine" in entry ? { file, line: entry.originalLine + 1 } : undefined;
  }

  private run(file: string, text = readFileSync(file, "utf8"), prefix = "") {
    const { code, map } = transpile(file, text, "commonjs");
    this.maps.set(file, new SourceMap(JSON.parse(map as string)));
    const module = { exports: {} };
    this.modules.set(file, module);
    const require = (specifier: string) => {
      const target = this.resolve(specifier, file);
      if (!target) return this.importPackage(specifier);
      return (this.modules.get(target) ?? this.run(target).module).exports;
    };
    const body = compile(code, `program:${file}`, this.globals, prefix);
    return { module, result: body(module, module.exports, require, ...Object.values(this.globals)) };
  }

  private resolve(specifier: string, importer: string): string | undefined {
    const base = specifier.startsWith(".") ? path.resolve(importer, "..", specifier) : this.aliasOf(specifier);
    if (!base) return undefined;
    const stems = [base, base.replace(/\.js$/, ""), path.join(base, "index")];
    const candidates = [base, ...stems.flatMap((stem) => EXTENSIONS.map((extension) => stem + extension))];
    const found = candidates.find((file) => statSync(file, { throwIfNoEntry: false })?.isFile());
    if (!found) throw new Error(`cannot find ${specifier} from ${importer}`);
    return found;
  }

  /** By the `paths` of a tsconfig.json beside the entry file. */
  private aliasOf(specifier: string): string | undefined {
    const config = path.resolve(this.entry, "../tsconfig.json");
    if (!existsSync(config)) return undefined;
    const { baseUrl = ".", paths = {} } = JSON.parse(readFileSync(config, "utf8")).compilerOptions;
    for (const [pattern, [target]] of Object.entries<string[]>(paths)) {
      const prefix = pattern.replace(/\*$/, "");
      if (pattern === prefix ? specifier !== prefix : !specifier.startsWith(prefix)) continue;
      return path.resolve(config, "..", baseUrl, target.replace("*", specifier.slice(prefix.length)));
    }
    return undefined;
  }
}
