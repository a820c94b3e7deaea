/** What each block, class and package declares. The rules by which a name is looked up are the front end's. */

import type { Variable } from "../ir.js";
import type { JvmClass } from "./classes.js";
import type { Method } from "./members.js";
import type { JvmProject } from "./project.js";
import type { Alias, Expression, Import, Language, TypeSyntax } from "./syntax.js";
import type { JvmType } from "./types.js";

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
  private readonly types = new Map<TypeSyntax, JvmType>();

  constructor(
    readonly project: JvmProject,
    readonly file: SourceFile,
    readonly parent?: Scope,
    readonly typeParameters: readonly string[] = [],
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

  term(name: string, isMethod = false): Term | undefined {
    return this.project.names.term(this, name, isMethod);
  }

  path(path: readonly string[]): Term | undefined {
    return this.project.names.path(this, path);
  }

  type(syntax: TypeSyntax): JvmType {
    const known = this.types.get(syntax);
    if (known) return known;
    // An alias that mentions itself means nothing.
    this.types.set(syntax, this.project.known("scala.Any").type);
    const type = this.project.names.type(this, syntax);
    this.types.set(syntax, type);
    return type;
  }

  typeOf(node: Expression): JvmType | undefined {
    return this.project.names.typeOf(node, this);
  }

  /** What a variable without a declared type, and with this first value, converts the numbers to that it is assigned. */
  wideTypeOf(value: Expression | undefined): JvmType | undefined {
    const type = value && !this.file.isLibrary ? this.typeOf(value) : undefined;
    return type?.isWide ? type : undefined;
  }
}
