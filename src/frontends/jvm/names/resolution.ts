/** What a name means at a place: in blocks, classes and their ancestors, imports and packages. */

import { JvmClass } from "../../../ir/jvm/classes.js";
import type { Scope, Term } from "../../../ir/jvm/scope.js";
import type { Alias, Import, Member, TypeSyntax } from "../../../ir/jvm/syntax.js";
import { JvmType } from "../../../ir/jvm/types.js";
import { remember } from "../../../support/collections.js";
import type { Project } from "./project.js";

/** Looks a name up among types, or among values. */
type Namespace<T> = {
  own(scope: Scope, name: string): T | undefined;
  member(container: Term, name: string, isSure: boolean): T | undefined;
};

/** Adds the classes, aliases and imports among some members to a scope. */
export function declare(scope: Scope, members: readonly Member[]): Scope {
  for (const member of members) {
    if (member.kind === "import") scope.imports.push(member);
    else if (member.kind === "alias") scope.aliases.set(member.name, member);
    else if (member.kind === "class") {
      const type = new JvmClass(member, scope);
      (type.isObject ? scope.objects : scope.classes).set(type.name, type);
      declare(type.scope, member.members);
      projectOf(scope).register(type);
    }
  }
  for (const [name, object] of scope.objects) object.companionOf ??= scope.classes.get(name);
  return scope;
}

/** Every scope descends from one that a `Project` has made. */
export function projectOf(scope: Scope): Project {
  return scope.project as Project;
}

export function resolveTerm(scope: Scope, name: string, isMethod: boolean): Term | undefined {
  return name === "_root_" ? scope.package("") : find(scope, name, isMethod ? METHODS : TERMS);
}

export function resolvePath(scope: Scope, [first = "", ...rest]: readonly string[]): Term | undefined {
  const start = scope.term(first) ?? memberOf(scope.package(""), first);
  return rest.reduce((term, name) => term && TERMS.member(term, name, true), start);
}

export function resolveType(scope: Scope, { path, args: given, isSingleton, union }: TypeSyntax): JvmType {
  const any = scope.project.known("scala.Any");
  if (union) return JvmType.of(any, { union: union.map((member) => scope.type(member)) });
  if (isSingleton) {
    const term = scope.path(path);
    return term?.kind === "object" ? term.object.type : any.type;
  }
  const name = path.at(-1) ?? "";
  const before = path.slice(0, -1);
  const container = before.length > 0 ? scope.path(before) : undefined;
  const found = before.length > 0 ? container && TYPES.member(container, name, true) : find(scope, name, TYPES);
  const args = given.map((arg) => scope.type(arg));
  if (found instanceof JvmType) return found;
  if (found instanceof JvmClass) {
    const isJavaName =
      scope.file.language === "java" ? path[0] !== "_root_" : name === "Integer" || path.at(-2) === "lang";
    return JvmType.of(found, { args, ...(isJavaName && found.type.isPrimitive && { isBoxed: true }) });
  }
  if (!found) return JvmType.of(scope.project.external(path.join(".")), { args });
  const { alias, scope: around } = found;
  const bindings = new Map(args.map((arg, index) => [alias.typeParameters[index] ?? "", arg]));
  const inner = remember(
    remember(aliasScopes, around, () => new Map<Alias, Scope>()),
    alias,
    () => around.inner(alias.typeParameters),
  );
  return alias.type ? inner.type(alias.type).substitute(bindings) : any.type;
}

const aliasScopes = new WeakMap<Scope, Map<Alias, Scope>>();

function find<T>(start: Scope, name: string, space: Namespace<T>): T | undefined {
  for (let scope: Scope | undefined = start; scope; scope = scope.parent) {
    const found = space.own(scope, name) ?? imported(scope, name, space);
    if (found) return found;
  }
  const roots = start.file.language === "java" ? ["java.lang"] : ["scala", "java.lang"];
  return firstOf(roots, (path) => space.member(start.package(path), name, false));
}

function imported<T>(scope: Scope, name: string, space: Namespace<T>): T | undefined {
  const fromPackages = (): T | undefined =>
    firstOf(scope.packages, (path) => space.member(scope.package(path), name, false));
  if (scope.imports.length === 0) return fromPackages();
  const imports = scope.imports.toReversed();
  const from = (one: Import, member: string, isSure: boolean): T | undefined => {
    const container = containerOf(scope, one);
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
    named ?? (scope.file.language === "java" ? (fromPackages() ?? byWildcard()) : (byWildcard() ?? fromPackages()))
  );
}

const containersByScope = new WeakMap<Scope, Map<Import, Term | undefined>>();

/** What an import takes its names from. Its own path is read without it, and without those after it. */
export function containerOf(scope: Scope, one: Import): Term | undefined {
  const containers = remember(containersByScope, scope, () => new Map<Import, Term | undefined>());
  if (containers.has(one)) return containers.get(one);
  const later = scope.imports.slice(scope.imports.indexOf(one)).filter((other) => !containers.has(other));
  for (const other of later) containers.set(other, undefined);
  const isAbsolute = scope.file.language === "java" || one.path.length === 0;
  const term = scope.path(isAbsolute ? ["_root_", ...one.path] : one.path);
  for (const other of later) containers.delete(other);
  const isStatic = term?.kind === "package" || term?.kind === "object";
  const container: Term = isStatic ? term : { kind: "imported", from: one.path, scope, name: "" };
  containers.set(one, container);
  return container;
}

export function firstOf<T, R>(items: Iterable<T>, find: (item: T) => R | undefined): R | undefined {
  for (const item of items) {
    const found = find(item);
    if (found !== undefined) return found;
  }
  return undefined;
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
      const inherited = firstOf(own.visible, (type): Term | undefined => {
        if (declares(type, name, among, own) || name === own.syntax.selfName)
          return { kind: "member", owner: own, name };
        return isMethod
          ? undefined
          : (objectIn(type.scope, name) ?? projectOf(scope).exported(type.scope, name, memberOf));
      });
      return inherited ?? (own.isJava ? inObject(own.companion, name, among) : undefined);
    },
    member(container, name, isSure) {
      if (container.kind === "package") return projectOf(container.from).termInPackage(container, name, isSure);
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
    const own = scope.typeParameters.includes(name)
      ? JvmType.of(scope.project.known("scala.Any"), { variable: name })
      : typeIn(scope, name);
    return own ?? (type && firstOf(type.visible, (one) => typeIn(one.scope, name)));
  },
  member(container, name, isSure) {
    if (container.kind === "package") return projectOf(container.from).typeInPackage(container, name, isSure);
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
