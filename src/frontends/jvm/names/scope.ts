/** What a name means at a place: in blocks, classes and their ancestors, imports and packages. */

import type { Variable } from "../../../ir/ir.js";
import { JvmClass } from "../../../ir/jvm/classes.js";
import type { Method } from "../../../ir/jvm/members.js";
import type { Alias, Expression, Import, Language, Member, TypeSyntax } from "../../../ir/jvm/syntax.js";
import { JvmType } from "../../../ir/jvm/types.js";
import { remember } from "../../../support/collections.js";
import type { Project } from "./project.js";

export interface SourceFile {
  readonly path: string;
  readonly language: Language;
  readonly isLibrary: boolean;
}

/** A parameter, a variable or a method of a block. */
export interface Local {
  readonly name: string;
  readonly variable: Variable;
  /** The code whose variable it is. A local class has code of its own, and keeps what it needs in fields. */
  readonly home: object;
  /** A `thunk` is a by-name parameter or a lazy value: a function that is called at each use. */
  readonly form: "value" | "mutable" | "thunk";
  readonly type?: JvmType;
  readonly value?: Expression;
  readonly methods?: readonly Method[];
  readonly isImplicit?: boolean;
}

/** A package, or anything else that is not among the sources. Where two files define a name, the one nearer to `from` counts. */
export type Package = { readonly kind: "package"; readonly path: string; readonly from: Scope };

export type Term =
  | { readonly kind: "local"; readonly local: Local }
  /** Of an enclosing class or of an object. */
  | { readonly kind: "member"; readonly owner: JvmClass; readonly name: string }
  | { readonly kind: "object"; readonly object: JvmClass }
  | Package
  | { readonly kind: "imported"; readonly from: readonly string[]; readonly scope: Scope; readonly name: string };

/** Looks a name up among types, or among values. */
type Namespace<T> = {
  own(scope: Scope, name: string): T | undefined;
  member(container: Term, name: string, isSure: boolean): T | undefined;
};

export class Scope {
  readonly locals = new Map<string, Local>();
  readonly imports: Import[] = [];
  readonly classes = new Map<string, JvmClass>();
  readonly objects = new Map<string, JvmClass>();
  readonly aliases = new Map<string, Alias>();
  /** The class that this is the body of. */
  own: JvmClass | undefined;
  /** The Java class whose static members this is around. */
  staticsOf: JvmClass | undefined;
  /** The packages whose members are visible from here, the innermost first. */
  packages: readonly string[] = [];
  private readonly containers = new Map<Import, Term | undefined>();
  private readonly aliasScopes = new Map<Alias, Scope>();
  private readonly types = new Map<TypeSyntax, JvmType>();

  constructor(
    readonly project: Project,
    readonly file: SourceFile,
    readonly parent?: Scope,
    private readonly typeParameters: readonly string[] = [],
  ) {}

  inner(typeParameters?: readonly string[]): Scope {
    return new Scope(this.project, this.file, this, typeParameters);
  }

  body(type: JvmClass): Scope {
    return Object.assign(this.inner(type.syntax.typeParameters), { own: type });
  }

  statics(): Scope {
    return Object.assign(new Scope(this.project, this.file, this.parent), { staticsOf: this.own });
  }

  /** Adds the classes, aliases and imports among some members. */
  declare(members: readonly Member[]): this {
    for (const member of members) {
      if (member.kind === "import") this.imports.push(member);
      else if (member.kind === "alias") this.aliases.set(member.name, member);
      else if (member.kind === "class") {
        const type = new JvmClass(member, this);
        (type.isObject ? this.objects : this.classes).set(type.name, type);
        type.scope.declare(member.members);
        this.project.register(type);
      }
    }
    for (const [name, object] of this.objects) object.companionOf ??= this.classes.get(name);
    return this;
  }

  /** The nearest class around it. */
  get owner(): JvmClass | undefined {
    return this.own ?? this.parent?.owner;
  }

  get packageName(): string {
    return this.packages[0] ?? this.parent?.packageName ?? "";
  }

  /** The scopes from here outwards. */
  get chain(): Scope[] {
    return [this, ...(this.parent?.chain ?? [])];
  }

  package(path: string): Package {
    return { kind: "package", path, from: this };
  }

  ownObject(name: string): JvmClass | undefined {
    return this.objects.get(name);
  }

  /** With `isMethod`, the name is that of a Java method, which no variable or class hides. */
  term(name: string, isMethod = false): Term | undefined {
    if (name === "_root_") return this.package("");
    return this.find(name, isMethod ? METHODS : TERMS);
  }

  /** What a qualified name means, as far as that does not depend on values. */
  path([first = "", ...rest]: readonly string[]): Term | undefined {
    const start = this.term(first) ?? memberOf(this.package(""), first);
    return rest.reduce((term, name) => term && TERMS.member(term, name, true), start);
  }

  type(syntax: TypeSyntax): JvmType {
    const known = this.types.get(syntax);
    if (known) return known;
    const any = this.project.known("scala.Any");
    // An alias that mentions itself means nothing.
    this.types.set(syntax, any.type);
    const type = this.resolveType(syntax, any);
    this.types.set(syntax, type);
    return type;
  }

  private resolveType({ path, args: given, isSingleton, union }: TypeSyntax, any: JvmClass): JvmType {
    if (union) return JvmType.of(any, { union: union.map((member) => this.type(member)) });
    if (isSingleton) {
      const term = this.path(path);
      return term?.kind === "object" ? term.object.type : any.type;
    }
    const name = path.at(-1) ?? "";
    const before = path.slice(0, -1);
    const container = before.length > 0 ? this.path(before) : undefined;
    const found = container
      ? TYPES.member(container, name, true)
      : before.length > 0
        ? undefined
        : this.find(name, TYPES);
    const args = given.map((arg) => this.type(arg));
    if (found instanceof JvmType) return found;
    if (found instanceof JvmClass) {
      const isJavaName =
        this.file.language === "java" ? path[0] !== "_root_" : name === "Integer" || path.at(-2) === "lang";
      return JvmType.of(found, { args, ...(isJavaName && found.type.isPrimitive && { isBoxed: true }) });
    }
    if (!found) return JvmType.of(this.project.external(path.join(".")), { args });
    const { alias, scope } = found;
    const bindings = new Map(args.map((arg, index) => [alias.typeParameters[index] ?? "", arg]));
    const inner = remember(scope.aliasScopes, alias, () => scope.inner(alias.typeParameters));
    return alias.type ? inner.type(alias.type).substitute(bindings) : any.type;
  }

  typeParameter(name: string): JvmType | undefined {
    return this.typeParameters.includes(name)
      ? JvmType.of(this.project.known("scala.Any"), { variable: name })
      : undefined;
  }

  private find<T>(name: string, space: Namespace<T>): T | undefined {
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) {
      const found = space.own(scope, name) ?? scope.imported(name, space);
      if (found) return found;
    }
    const roots = this.file.language === "java" ? ["java.lang"] : ["scala", "java.lang"];
    return firstOf(roots, (path) => space.member(this.package(path), name, false));
  }

  private imported<T>(name: string, space: Namespace<T>): T | undefined {
    const fromPackages = (): T | undefined =>
      firstOf(this.packages, (path) => space.member(this.package(path), name, false));
    if (this.imports.length === 0) return fromPackages();
    const imports = this.imports.toReversed();
    const from = (one: Import, member: string, isSure: boolean): T | undefined => {
      const container = this.containerOf(one);
      return container && space.member(container, member, isSure);
    };
    const named = firstOf(imports, (one) => {
      const original = one.names.find(({ alias }) => alias === name)?.name;
      return original === undefined ? undefined : from(one, original, true);
    });
    const byWildcard = (): T | undefined =>
      firstOf(imports, (one) =>
        one.isWildcard && !one.names.some((other) => other.name === name) ? from(one, name, false) : undefined,
      );
    return (
      named ?? (this.file.language === "java" ? (fromPackages() ?? byWildcard()) : (byWildcard() ?? fromPackages()))
    );
  }

  /** What an import takes its names from. Its own path is read without it, and without those after it. */
  containerOf(one: Import): Term | undefined {
    if (this.containers.has(one)) return this.containers.get(one);
    const later = this.imports.slice(this.imports.indexOf(one)).filter((other) => !this.containers.has(other));
    for (const other of later) this.containers.set(other, undefined);
    const isAbsolute = this.file.language === "java" || one.path.length === 0;
    const term = this.path(isAbsolute ? ["_root_", ...one.path] : one.path);
    for (const other of later) this.containers.delete(other);
    const isStatic = term?.kind === "package" || term?.kind === "object";
    const container: Term = isStatic ? term : { kind: "imported", from: one.path, scope: this, name: "" };
    this.containers.set(one, container);
    return container;
  }
}

export function firstOf<T, R>(items: Iterable<T>, find: (item: T) => R | undefined): R | undefined {
  for (const item of items) {
    const found = find(item);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** The classes whose members are visible in the body of one. */
export function visibleIn(type: JvmClass): JvmClass[] {
  const required = type.syntax.selfTypes.flatMap((self) => type.around.type(self).of.lineage);
  return [...type.lineage, ...required];
}

export type TypeMember = JvmClass | JvmType | { readonly alias: Alias; readonly scope: Scope };

export function typeIn(scope: Scope, name: string): TypeMember | undefined {
  const alias = scope.aliases.get(name);
  return scope.classes.get(name) ?? (alias && { alias, scope });
}

export function objectIn(scope: Scope, name: string): Term | undefined {
  const object = scope.objects.get(name) ?? scope.classes.get(name)?.companion;
  return object && { kind: "object", object };
}

/** The classes that have the nested classes of an object, and for Java its static members too. */
function holdersOf(object: JvmClass): readonly JvmClass[] {
  return object.isJava && object.companionOf ? object.companionOf.lineage : object.lineage;
}

function declares(type: JvmClass, name: string, among: "terms" | "methods" | "variables", from = type): boolean {
  const isVisible = (one: { has(modifier: "private"): boolean } | undefined): boolean =>
    one !== undefined && (type === from || !one.has("private") || type.around.packageName === from.around.packageName);
  const field = type.fields.get(name);
  const hasField = isVisible(field) && (type === from || !field?.syntax.parameter || !field.has("private"));
  const hasMethod = type.methods.get(name)?.some(isVisible) ?? false;
  if (among === "methods") return hasMethod || (hasField && (!type.isJava || type.has("case")));
  return hasField || (hasMethod && among === "terms");
}

function termsOf(isMethod: boolean): Namespace<Term> {
  const inObject = (object: JvmClass, name: string, among: Parameters<typeof declares>[2]): Term | undefined =>
    firstOf(holdersOf(object), (type): Term | undefined => {
      const owner = object.isJava ? type.companion : object;
      const isGenerated = type.syntax.cases !== undefined && among === "methods" && /^(values|valueOf)$/.test(name);
      if (isGenerated || declares(object.isJava ? owner : type, name, among)) return { kind: "member", owner, name };
      return isMethod ? undefined : objectIn(type.scope, name);
    });
  return {
    own(scope, name) {
      const { own, staticsOf, file } = scope;
      const among = isMethod ? "methods" : file.language === "java" ? "variables" : "terms";
      const local = isMethod ? undefined : scope.locals.get(name);
      if (local) return { kind: "local", local };
      if (staticsOf) return inObject(staticsOf.companion, name, among);
      if (!own) return isMethod ? undefined : objectIn(scope, name);
      const inherited = firstOf(visibleIn(own), (type): Term | undefined => {
        if (declares(type, name, among, own) || name === own.syntax.selfName)
          return { kind: "member", owner: own, name };
        return isMethod
          ? undefined
          : (objectIn(type.scope, name) ?? scope.project.exported(type.scope, name, memberOf));
      });
      return inherited ?? (own.isJava ? inObject(own.companion, name, among) : undefined);
    },
    member(container, name, isSure) {
      if (container.kind === "package") return container.from.project.termInPackage(container, name, isSure);
      if (container.kind === "imported") return isSure ? { ...container, name } : undefined;
      if (container.kind !== "object") return undefined;
      const { object } = container;
      return inObject(object, name, "terms") ?? (isSure ? { kind: "member", owner: object, name } : undefined);
    },
  };
}

const TERMS = termsOf(false);
const METHODS = termsOf(true);

const TYPES: Namespace<TypeMember> = {
  own(scope, name) {
    const type = scope.own ?? scope.staticsOf;
    const own = scope.typeParameter(name) ?? typeIn(scope, name);
    return own ?? (type && firstOf(visibleIn(type), (one) => typeIn(one.scope, name)));
  },
  member(container, name, isSure) {
    if (container.kind === "package") return container.from.project.typeInPackage(container, name, isSure);
    if (container.kind !== "object") return undefined;
    const { object } = container;
    const holders = [...holdersOf(object), ...(object.companionOf?.lineage ?? [])];
    return firstOf(holders, (one) => typeIn(one.scope, name));
  },
};

export function memberOf(container: Term, name: string, isSure = true): Term | undefined {
  return TERMS.member(container, name, isSure);
}

export function typeOfMember(container: Term, name: string): TypeMember | undefined {
  return TYPES.member(container, name, false);
}
