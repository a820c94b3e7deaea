/**
 * What the analyses ask of the front end. A run may have thousands of files and need a few of them, so a file is parsed,
 * a name resolved and a member lowered only when it is first asked for.
 */

import type { Source } from "../../support/source.js";
import type { Program } from "../ir.js";
import type { JvmClass } from "./classes.js";
import type { Feature, Method } from "./members.js";
import type { Scope, Term } from "./scope.js";
import type { Expression, FileSyntax, TypeSyntax } from "./syntax.js";
import type { JvmType } from "./types.js";

/** The classes of a run: those of its files, those of the library model, and the external ones that these mention. */
export interface JvmProject {
  /** By path, without the library model. The projects of one run share this map, so it can be the key of a cache. */
  readonly sources: ReadonlyMap<string, Source>;
  readonly names: NameResolver;
  readonly implicits: ImplicitResolver;
  /** Those at the top level of the library model's packages. */
  readonly libraryClasses: readonly JvmClass[];
  /** Nothing if the file is not among the sources, or cannot be parsed. */
  syntaxOf(file: string): FileSyntax | undefined;
  /** All the classes and objects of a file that have names, apart from those of blocks. */
  classesIn(file: string): readonly JvmClass[];
  /** A class of the library model. */
  known(qualified: string): JvmClass;
  /** External classes count as the same if the capitalized ends of their names are. */
  external(path: string): JvmClass;
  /** The name of an object ends in `.type`. Of several definitions, the first in a file of `near` is meant, or the nearest to the last. */
  classNamed(qualified: string, near: readonly string[]): JvmClass | undefined;
  /** The classes that a value of a sealed class can have, or nothing if it is not sealed. */
  leavesOf(type: JvmClass): readonly JvmClass[] | undefined;
  /** The code of a member, with its lambdas. `main` runs the method, or computes the field. It is lowered once. */
  lower(feature: Feature): Program;
}

/** Others call it through `Scope` and the members. There is no type checker, so a type is known only if declarations show it. */
export interface NameResolver {
  /** With `isMethod`, the name is that of a Java method, which no variable or class hides. */
  term(scope: Scope, name: string, isMethod: boolean): Term | undefined;
  /** What a qualified name means, as far as that does not depend on values. */
  path(scope: Scope, path: readonly string[]): Term | undefined;
  type(scope: Scope, syntax: TypeSyntax): JvmType;
  typeOf(node: Expression, scope: Scope): JvmType | undefined;
  resultOf(feature: Feature): JvmType | undefined;
}

/** An implicit member of an object or, with no member, an implicit object. */
export interface StaticImplicit {
  readonly object: JvmClass;
  readonly member?: Feature;
}

/** Lists the candidates that the source has. The run time picks one, since it takes the classes of values to do so. */
export interface ImplicitResolver {
  /** Whether any file defines an implicit class, a conversion or an extension method. */
  readonly hasConversions: boolean;
  /** Those that are defined around a place or imported there, the nearest first. */
  inScope(scope: Scope): Iterable<StaticImplicit>;
  /** Those in the companions of a type's classes and arguments. */
  inCompanions(type: JvmType): Iterable<StaticImplicit>;
  /** The extension methods of a name, and the conversions to classes that have such a member. */
  extensions(name: string): readonly Method[];
  conversionsTo(type: JvmClass): readonly Method[];
  /** How far out from a scope one of those is defined, inherited or imported. It is infinite if it is not seen there. */
  distance(method: Method, scope: Scope | undefined): number;
}
