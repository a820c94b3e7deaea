/**
 * One syntax tree for Scala and Java. The parsers take away what is only notation: operator precedence, placeholders,
 * for-comprehensions, indentation and enums. Names are not resolved yet.
 */
import type { Location } from "../../support/location.js";

export type Language = "scala" | "java";

export interface FileSyntax {
  readonly file: string;
  readonly language: Language;
  /** One for each run of top-level definitions that share their package. Nearly every file has one. */
  readonly packages: readonly PackageSyntax[];
  /** What the grammar could not read. Each has left an `unparsed` expression, or marked its class as `isPartial`. */
  readonly unparsed: readonly Location[];
}

export interface PackageSyntax {
  /** `package a.b` and then `package c` is `[["a", "b"], ["c"]]`. A package object is an object named `package` in it. */
  readonly clauses: readonly (readonly string[])[];
  readonly members: readonly Member[];
}

/**
 * A type by its name. Function, tuple and array types and Java's primitives are given as the classes of `_root_.scala`:
 * `Function2`, `Tuple3`, `Array`, `Int`, `Unit`. `A with B` is `A`, a wildcard is its upper bound, and any other
 * type is `_root_.scala.Any`.
 */
export interface TypeSyntax {
  readonly path: readonly string[];
  readonly args: readonly TypeSyntax[];
  /** `Name.type`: the path is that of a value. */
  readonly isSingleton?: true;
  /** The members of a union type. Its path is that of `Any`. */
  readonly union?: readonly TypeSyntax[];
}

/**
 * `private` includes `private[scope]`, and `implicit` includes `given` and `using`. `static` is there wherever Java
 * implies it: on the fields of an interface, and on nested interfaces, enums and records. `main` is Scala's `@main`.
 * `case` is on case classes, case objects and records. `annotated` says that a framework or a code generator may take
 * notice of the definition.
 */
export type Modifier =
  | ("private" | "protected" | "abstract" | "final" | "sealed" | "static")
  | ("case" | "implicit" | "lazy" | "main" | "annotated");

interface Definition {
  readonly name: string;
  readonly modifiers: readonly Modifier[];
  /** The whole definition, and its name alone. */
  readonly span: Location;
  readonly nameSpan: Location;
}

/**
 * A Scala enum is a sealed abstract class, with its cases in the companion as case objects and case classes that extend
 * it. A Java enum is a class whose constants are static final fields, each with a `new` as its value.
 */
export interface ClassSyntax extends Definition {
  readonly kind: "class";
  /** An interface is a trait. */
  readonly form: "class" | "trait" | "object";
  readonly typeParameters: readonly string[];
  /** Of the primary constructor, or the components of a record. Any other Java class has no list at all. */
  readonly parameters: readonly ParameterList[];
  /** The superclass, if there is one, comes first. */
  readonly parents: readonly Parent[];
  /** What `this: A with B =>` requires, and the name that `self =>` gives to `this`. */
  readonly selfTypes: readonly TypeSyntax[];
  readonly selfName?: string;
  readonly members: readonly Member[];
  /** Of an enum, the names of its cases in order. */
  readonly cases?: readonly string[];
  /** Some of its members could not be read. */
  readonly isPartial?: true;
}

export interface Parent {
  readonly type: TypeSyntax;
  readonly args: readonly (readonly Argument[])[];
}

export interface ParameterList {
  readonly parameters: readonly Parameter[];
  readonly isImplicit: boolean;
}

export interface Parameter {
  /** `_` if it has none. */
  readonly name: string;
  readonly span: Location;
  /** Of a by-name or a repeated parameter, the type of one value. */
  readonly type?: TypeSyntax;
  readonly fallback?: Expression;
  readonly isByName?: true;
  readonly isRepeated?: true;
  /** Of a lambda's `implicit x =>`, or a class's `implicit val`. A context bound is one more in the implicit list. */
  readonly isImplicit?: true;
  readonly field?: "val" | "var";
}

/**
 * A constructor is named `<init>`; its call of another is an `apply` of `this` or of `super`. An extension method has
 * the parameter of its `extension` as its first list. A Java method's body is a block that gives no value.
 */
export interface MethodSyntax extends Definition {
  readonly kind: "method";
  readonly typeParameters: readonly string[];
  readonly parameters: readonly ParameterList[];
  /** `Unit` for `void` and for Scala's procedure syntax. */
  readonly result?: TypeSyntax;
  readonly body?: Expression;
  readonly isExtension?: true;
  /** A record's compact constructor, which has the components as its parameters. */
  readonly isCompact?: true;
}

/** A field or a local variable. A `given` is an implicit lazy one. Java's is mutable unless it is `final`. */
export interface VariableSyntax extends Definition {
  readonly kind: "variable";
  readonly isMutable: boolean;
  readonly type?: TypeSyntax;
  /** Nothing for an abstract one, and for a Java one without an initializer. `= _` is the expression `zero`. */
  readonly value?: Expression;
}

/** `val (a, b) = value`. */
export interface Destructuring {
  readonly kind: "destructuring";
  readonly span: Location;
  readonly modifiers: readonly Modifier[];
  readonly isMutable: boolean;
  readonly pattern: Pattern;
  readonly value: Expression;
}

export interface Alias extends Definition {
  readonly kind: "alias";
  readonly typeParameters: readonly string[];
  readonly type?: TypeSyntax;
}

/** `import a.b.{c, d => e, f => _, _}` has the path `a.b`, the names c, d and f, and a wildcard. */
export interface Import {
  readonly kind: "import";
  readonly span: Location;
  readonly path: readonly string[];
  /** A name that is hidden has the alias `_`. */
  readonly names: readonly { readonly name: string; readonly alias: string }[];
  readonly isWildcard: boolean;
}

/** A Java block that initializes each instance is a plain `block` among the members. */
export interface StaticBlock {
  readonly kind: "static";
  readonly span: Location;
  readonly body: Expression;
}

/** What a package, a class or a block holds, in the order of the source. */
export type Member =
  ClassSyntax | MethodSyntax | VariableSyntax | Destructuring | Alias | Import | StaticBlock | Expression;

export interface Argument {
  readonly value: Expression;
  readonly name?: string;
  /** `xs: _*` or `xs*`. */
  readonly isSpread?: true;
}

/**
 * A function stands for the pattern of a generator, which leaves out the items that do not match. For `foreach` and
 * `withFilter` the function `skips` them by giving false. One that `yields` has no way to.
 */
export type GeneratorUse = "skips" | "yields";

export type Constant =
  | { readonly type: "int" | "double" | "float"; readonly value: number }
  | { readonly type: "long"; readonly value: bigint }
  /** With its escapes decoded. A Scala symbol is a string that starts with `'`. */
  | { readonly type: "string" | "char"; readonly value: string; readonly isSymbol?: true }
  | { readonly type: "boolean"; readonly value: boolean }
  | { readonly type: "null" | "unit" };

/** Java's statements are expressions too, whose values are not used. */
export type Expression = { readonly span: Location } & (
  | { readonly kind: "constant"; readonly constant: Constant }
  | { readonly kind: "zero" }
  /** Without its backquotes. `types` are the type arguments that follow it. */
  | { readonly kind: "name"; readonly name: string; readonly types?: readonly TypeSyntax[] }
  /** `qualifier` is the class of `Outer.this`, of `super[Trait]` or of `Interface.super`. */
  | { readonly kind: "this" | "super"; readonly qualifier?: string }
  /** In Java it is a field, or a part of a qualified name, unless it is the callee of an `apply`. */
  | {
      readonly kind: "select";
      readonly target: Expression;
      readonly name: string;
      readonly types?: readonly TypeSyntax[];
    }
  /**
   * One list of arguments. Scala's `a op b` is `a.op(b)`, and `a op (b, c)` is `a.op(b, c)`, with `isInfix`. Its `a op: b`
   * is `b.op:(a)`. A block or a `cases` after a callee is one argument.
   */
  | {
      readonly kind: "apply";
      readonly callee: Expression;
      readonly args: readonly Argument[];
      readonly isInfix?: true;
    }
  /** `&&` and `||` of both languages, and every binary operator of Java. */
  | { readonly kind: "binary"; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: "unary"; readonly operator: "!" | "-" | "+" | "~"; readonly operand: Expression }
  /** `x += 1` has the operator `+`, and so has `++x`. `x++` also `givesOld`. Scala's `f(i) = v` has an `apply` as its target. */
  | {
      readonly kind: "assign";
      readonly target: Expression;
      readonly operator?: string;
      readonly value: Expression;
      readonly givesOld?: true;
      /** The value is the tuple of `xs += (a, b)`, whose items are the arguments. */
      readonly isList?: true;
    }
  /** With a body, or with several parents, it makes an instance of `anonymous`, which has the parents and their arguments. */
  | {
      readonly kind: "new";
      readonly parent: Parent;
      readonly anonymous?: ClassSyntax;
      /** What stands before `.new` in Java. */
      readonly outer?: Expression;
    }
  /** Java's arrays. `element` is the type of what the innermost of `sizes`, or `items`, holds. */
  | {
      readonly kind: "array";
      readonly element: TypeSyntax;
      readonly sizes: readonly Expression[];
      readonly items?: readonly Expression[];
    }
  | { readonly kind: "index"; readonly target: Expression; readonly index: Expression }
  | { readonly kind: "tuple"; readonly items: readonly Expression[] }
  /** An interpolated string: texts and values in turn. */
  | { readonly kind: "interpolation"; readonly prefix: string; readonly parts: readonly Expression[] }
  /** The placeholders of `_ + _` become parameters with names that no program can write. */
  | { readonly kind: "lambda"; readonly parameters: readonly Parameter[]; readonly body: Expression }
  /** `{ case ... }` as a function. */
  | { readonly kind: "cases"; readonly cases: readonly Case[]; readonly generator?: GeneratorUse }
  /** Java's `target::name`, where the name may be `new`, and Scala's `target.name _` or `name _`. */
  | { readonly kind: "reference"; readonly target?: Expression; readonly name: string }
  /** `Name.class`. Scala's `classOf[T]`, `isInstanceOf[T]` and `asInstanceOf[T]` are this and the next two as well. */
  | { readonly kind: "class-of"; readonly type: TypeSyntax }
  /** The variables of the pattern are in scope for the rest of the enclosing block. */
  | { readonly kind: "is"; readonly value: Expression; readonly pattern: Pattern }
  /** An ascription, `value: T`, is a cast that cannot fail. */
  | { readonly kind: "cast"; readonly value: Expression; readonly type: TypeSyntax; readonly isAscription?: true }
  /** In Scala its value is that of its last member. A Java label makes it, or a loop, a target of `break`. */
  | { readonly kind: "block"; readonly members: readonly Member[]; readonly label?: string }
  | {
      readonly kind: "if";
      readonly test: Expression;
      readonly consequent: Expression;
      readonly alternative?: Expression;
    }
  | { readonly kind: "match"; readonly value: Expression; readonly cases: readonly Case[] }
  /** `default` is a wildcard. With `fallsThrough` the cases are those of the form with colons. */
  | {
      readonly kind: "switch";
      readonly value: Expression;
      readonly cases: readonly Case[];
      readonly fallsThrough: boolean;
      /** Its value is used, and so it is the target of a `yield`. */
      readonly givesValue: boolean;
    }
  /** `while`, `do` and Java's counting `for`, whose first part stands before it in a block. */
  | {
      readonly kind: "loop";
      readonly label?: string;
      readonly test?: Expression;
      readonly testsLast?: true;
      readonly update: readonly Expression[];
      readonly body: Expression;
    }
  /** Java's `for (x : items)`. Scala's `for` becomes calls of `foreach`, `map`, `flatMap` and `withFilter`. */
  | {
      readonly kind: "each";
      readonly label?: string;
      readonly variable: Parameter;
      readonly items: Expression;
      readonly body: Expression;
    }
  | {
      readonly kind: "try";
      readonly body: Expression;
      readonly cases: readonly Case[];
      readonly finalizer?: Expression;
      /** The finalizer closes a resource, and what it throws gives way to what the body has thrown. */
      readonly isClosing?: true;
    }
  | { readonly kind: "throw" | "yield"; readonly value: Expression }
  | { readonly kind: "return"; readonly value?: Expression }
  | { readonly kind: "break" | "continue"; readonly label?: string }
  /** Java's statement. */
  | { readonly kind: "assert"; readonly test: Expression; readonly message?: Expression }
  /** Text that could not be read, with the identifiers in it. */
  | { readonly kind: "unparsed"; readonly names: readonly string[] }
);

export interface Case {
  readonly span: Location;
  readonly pattern: Pattern;
  readonly guard?: Expression;
  readonly body: Expression;
}

export type Pattern = { readonly span: Location } & (
  | { readonly kind: "wildcard" }
  /** `x` is a wildcard that is bound, and `x: T` a type test that is. */
  | { readonly kind: "bind"; readonly name: string; readonly pattern: Pattern }
  | { readonly kind: "type"; readonly type: TypeSyntax }
  /** A constant or a stable name. In a Java `switch`, a bare name may be a constant of the value's enum. */
  | { readonly kind: "value"; readonly value: Expression }
  /** `a :: b` is `::(a, b)`, and a tuple has the path `_root_.scala.Tuple2`. `rest` is the `xs @ _*` at the end. */
  | {
      readonly kind: "extractor";
      readonly path: readonly string[];
      readonly items: readonly Pattern[];
      readonly rest?: Pattern;
    }
  | { readonly kind: "alternatives"; readonly items: readonly Pattern[] }
  /** One that cannot be read, or that depends on a macro or an interpolator. It may match, and binds these names. */
  | { readonly kind: "unknown"; readonly names: readonly string[] }
);
