/** The Scala and Java files of a run, each parsed when one of its names is first needed, and the model of their libraries. */

import type { Program } from "../../../ir/ir.js";
import { JvmClass } from "../../../ir/jvm/classes.js";
import type { Feature } from "../../../ir/jvm/members.js";
import type { ImplicitResolver, JvmProject, NameResolver } from "../../../ir/jvm/project.js";
import { type Package, Scope, type SourceFile, type Term } from "../../../ir/jvm/scope.js";
import type { ClassSyntax, FileSyntax, Member, PackageSyntax } from "../../../ir/jvm/syntax.js";
import type { Skipped } from "../../../model/losses.js";
import { remember } from "../../../support/collections.js";
import { present, SourceError } from "../../../support/errors.js";
import { startOfFile } from "../../../support/location.js";
import type { Source } from "../../../support/source.js";
import { lowerMember } from "../lower/members.js";
import type { Parse } from "../parse/index.js";
import { canonical, Directory } from "./directory.js";
import { Implicits } from "./implicits.js";
import { resultOf, typeOf } from "./inference.js";
import {
  declare,
  firstOf,
  memberOf,
  objectIn,
  resolvePath,
  resolveTerm,
  resolveType,
  type TypeMember,
  typeIn,
  typeOfMember,
} from "./resolution.js";

export interface Loaded {
  readonly syntax: FileSyntax | undefined;
  /** One for each of its packages. */
  readonly scopes: readonly Scope[];
  readonly classes: JvmClass[];
}

export interface LibraryFile {
  readonly source: Source;
  readonly syntax: FileSyntax;
}

/** The object that holds the top-level methods and values of a file, or of a package object. */
const PACKAGE_OBJECT = "package";

const directories = new WeakMap<readonly Source[], Directory>();

export class Project implements JvmProject {
  readonly directory: Directory;
  readonly sources: ReadonlyMap<string, Source>;
  readonly names: NameResolver = { term: resolveTerm, path: resolvePath, type: resolveType, typeOf, resultOf };
  readonly implicits: ImplicitResolver = new Implicits(this);
  readonly skipped: Skipped[] = [];
  private readonly loaded = new Map<string, Loaded>();
  private readonly library = new Map<string, Scope[]>();
  private readonly externals = new Map<string, JvmClass>();
  private readonly knownClasses = new Map<string, JvmClass>();
  private readonly lowered = new Map<Feature, Program>();
  private readonly leaves = new Map<JvmClass, JvmClass[]>();
  private readonly root = new Scope(this, { path: "", language: "scala", isLibrary: true });
  private readonly byName = new Map<string, JvmClass[]>();
  private registered: JvmClass[] | undefined;

  constructor(
    sources: readonly Source[],
    private readonly parse: Parse,
    library: readonly LibraryFile[],
  ) {
    this.directory = remember(directories, sources, () => {
      const directory = new Directory();
      for (const { source } of library) directory.addSignatures(source);
      directory.extending.length = 0;
      for (const source of sources) directory.add(source);
      return directory;
    });
    for (const { source, syntax } of library) {
      for (const one of syntax.packages) {
        const scope = this.scopeOf(one, { path: source.file, language: "scala", isLibrary: true });
        remember(this.library, scope.packageName, () => []).push(scope);
        this.directory.addPackage(scope.packageName);
      }
    }
    this.sources = this.directory.sources;
  }

  load(source: Source): Loaded {
    return remember(this.loaded, source.file, () => {
      let syntax: FileSyntax | undefined;
      try {
        syntax = this.parse(source);
      } catch (error) {
        if (!(error instanceof SourceError)) throw error;
        this.skipped.push({ reason: error.message, location: error.location });
      }
      const classes: JvmClass[] = [];
      const file = { path: source.file, language: syntax?.language ?? "scala", isLibrary: false };
      this.registered = classes;
      const scopes = syntax?.packages.map((one) => this.scopeOf(one, file)) ?? [];
      this.registered = undefined;
      return { syntax, scopes, classes };
    });
  }

  syntaxOf(file: string): FileSyntax | undefined {
    const source = this.sources.get(file);
    return source && this.load(source).syntax;
  }

  classesIn(file: string): readonly JvmClass[] {
    const source = this.sources.get(file);
    return source ? this.load(source).classes : [];
  }

  lower(feature: Feature): Program {
    return remember(this.lowered, feature, () => lowerMember(feature));
  }

  classNamed(name: string, near: readonly string[]): JvmClass | undefined {
    const qualified = name.replace(/\.type$/, "");
    const isObject = qualified !== name;
    const declared = (this.byName.get(qualified.replace(/.*\./, "")) ?? []).filter(
      (one) => one.qualified === qualified && one.isObject === isObject,
    );
    const own = firstOf(near, (file) => declared.find((one) => one.around.file.path === file)) ?? declared[0];
    if (own) return own;
    const from = new Scope(this, { path: near.at(-1) ?? "", language: "scala", isLibrary: false });
    const { of } = from.type({
      path: ["_root_", ...qualified.split(".")],
      args: [],
      ...(isObject && { isSingleton: true }),
    });
    return of.isExternal ? undefined : of;
  }

  get parsed(): Iterable<Loaded> {
    return this.loaded.values();
  }

  register(type: JvmClass): void {
    this.registered?.push(type);
    remember(this.byName, type.name, () => []).push(type);
  }

  private scopeOf({ clauses, members }: PackageSyntax, file: SourceFile): Scope {
    const scope = new Scope(this, file);
    const paths = clauses.map((_, index) =>
      canonical(
        clauses
          .slice(0, index + 1)
          .flat()
          .join("."),
      ),
    );
    scope.packages = paths.length > 0 ? paths.toReversed() : [""];
    const isLoose = ({ kind }: Member): boolean => kind !== "class" && kind !== "import" && kind !== "alias";
    const [first] = members.filter(isLoose);
    const holder = first && {
      ...blank(PACKAGE_OBJECT, "object", file.path),
      span: first.span,
      members: members.filter(isLoose),
    };
    return declare(scope, [...(holder ? [holder] : []), ...members.filter((member) => !isLoose(member))]);
  }

  known(qualified: string): JvmClass {
    return remember(this.knownClasses, qualified, () => {
      const dot = qualified.lastIndexOf(".");
      const name = qualified.slice(dot + 1);
      const find = (scope: Scope): JvmClass | undefined => scope.classes.get(name) ?? scope.objects.get(name);
      return present(firstOf(this.library.get(qualified.slice(0, dot)) ?? [], find));
    });
  }

  external(path: string): JvmClass {
    const name = /(?:^|\.)(\p{Lu}.*)/u.exec(path)?.[1] ?? path;
    return remember(this.externals, name, () => new JvmClass(blank(name, "trait", ""), this.root, true));
  }

  private inPackage<T>({ path, from }: Package, name: string, find: (scope: Scope) => T | undefined): T | undefined {
    const inFiles = (key: string): T | undefined =>
      firstOf(this.directory.filesOf(path ? `${path}.${key}` : key, from.file.path), (source) =>
        firstOf(this.load(source).scopes, (scope) => (scope.packageName === path ? find(scope) : undefined)),
      );
    const modelled = firstOf(this.library.get(path) ?? [], find);
    return modelled ?? (from.file.isLibrary ? undefined : (inFiles(name) ?? inFiles(PACKAGE_OBJECT)));
  }

  /** In the library model, a name that a package imports is one more name for what it imports. */
  exported<T>(scope: Scope, name: string, find: (container: Term, name: string) => T | undefined): T | undefined {
    return firstOf(scope.file.isLibrary ? scope.imports : [], (one) => {
      const original = one.names.find(({ alias }) => alias === name)?.name;
      const container = original === undefined ? undefined : this.root.path(["_root_", ...one.path]);
      return container && find(container, original ?? name);
    });
  }

  termInPackage(container: Package, name: string, isSure: boolean): Term | undefined {
    const found = this.inPackage(container, name, (scope) => {
      const holder = scope.objects.get(PACKAGE_OBJECT);
      const own = objectIn(scope, name) ?? (holder && memberOf({ kind: "object", object: holder }, name, false));
      return own ?? this.exported(scope, name, (from, original) => memberOf(from, original, false));
    });
    const path = canonical(container.path ? `${container.path}.${name}` : name);
    return found ?? (isSure || this.directory.packages.has(path) ? container.from.package(path) : undefined);
  }

  typeInPackage(container: Package, name: string, isSure: boolean): TypeMember | undefined {
    const found = this.inPackage(container, name, (scope) => {
      const holder = scope.objects.get(PACKAGE_OBJECT);
      const own = typeIn(scope, name) ?? (holder && typeOfMember({ kind: "object", object: holder }, name));
      return own ?? this.exported(scope, name, typeOfMember);
    });
    return found ?? (isSure ? this.external(`${container.path}.${name}`) : undefined);
  }

  leavesOf(type: JvmClass): readonly JvmClass[] | undefined {
    if (!type.has("sealed")) return undefined;
    return remember(this.leaves, type, () => {
      const own = type.isLibrary ? this.libraryClasses : (this.loaded.get(type.around.file.path)?.classes ?? []);
      const children = [
        ...own,
        ...this.permitted(type),
        ...type.around.classes.values(),
        ...type.around.objects.values(),
      ].filter((one) => one.parents.some(({ of }) => of === type));
      const leaves = new Set(children.flatMap((child) => this.leavesOf(child) ?? child));
      return type.isAbstract && leaves.size > 0 ? [...leaves] : [type, ...leaves];
    });
  }

  get libraryClasses(): JvmClass[] {
    return [...this.library.values()].flat().flatMap((scope) => [...scope.classes.values(), ...scope.objects.values()]);
  }

  /** The subclasses of a sealed Java class may be in other files. */
  private permitted(type: JvmClass): JvmClass[] {
    const extension = new RegExp(`\\b(extends|implements)\\b[^{;]*\\b${type.name.replaceAll("$", "\\$")}\\b`);
    const files = type.isJava
      ? [...this.sources.values()].filter(({ text }) => text.includes(type.name) && extension.test(text))
      : [];
    return files.flatMap((source) => this.load(source).classes);
  }
}

function blank(name: string, form: ClassSyntax["form"], file: string): ClassSyntax {
  const span = startOfFile(file);
  const empty = { modifiers: [], typeParameters: [], parameters: [], parents: [], selfTypes: [], members: [] };
  return { kind: "class", name, form, span, nameSpan: span, ...empty };
}
