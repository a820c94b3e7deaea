/** The state of lowering one method, with its lambdas, to a program of its own. */

import { Builder, literal, variable } from "../../../ir/builder.js";
import type { DynamicName } from "../../../ir/dynamic.js";
import type { Atom, Procedure, Program, Variable } from "../../../ir/ir.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import { type CodeInfo, codeInfo, laidOut, type Operation } from "../../../ir/jvm/operations.js";
import type { Local, Scope } from "../../../ir/jvm/scope.js";
import type { Expression } from "../../../ir/jvm/syntax.js";
import type { JvmType } from "../../../ir/jvm/types.js";
import { present } from "../../../support/errors.js";
import type { Location } from "../../../support/location.js";

export const UNIT = literal({ kind: "void" });
export const NULL = literal({ kind: "empty" });

export function primitive(value: string | number | boolean): Atom {
  if (typeof value === "string") return literal({ kind: "string", value });
  return literal(typeof value === "number" ? { kind: "real", value } : { kind: "boolean", value });
}

/** What a `break`, a `continue`, a `yield` or a `return` has to get out of. */
export interface Exit {
  readonly name?: string;
  readonly break?: number;
  /** It is a labelled block, which only a `break` with that label leaves. */
  readonly isNamedOnly?: boolean;
  readonly continue?: number;
  readonly yield?: Variable;
  readonly finalizer?: { readonly code: Expression; readonly scope: Scope };
}

export interface Frame {
  exits: Exit[];
  readonly result?: JvmType;
  /** What a bare `return` gives. In a constructor it is the instance. */
  gives?: Atom;
  /** Of a Scala lambda, the method that its `return` leaves. */
  readonly method?: Frame;
  /** The calls of the method by itself that start it again, and what emits one. */
  tail?: { readonly calls: ReadonlySet<Expression>; restart(call: Expression): boolean };
  /** The text that names it in the exception of such a `return`. */
  token?: string;
}

export class Context {
  readonly builder = new Builder();
  frame: Frame = { exits: [] };
  /** The instance that the method is called on. */
  readonly self = this.builder.variable("this");

  constructor(
    public scope: Scope,
    readonly owner: JvmClass,
  ) {}

  get isJava(): boolean {
    return this.scope.file.language === "java";
  }

  dynamic(name: DynamicName, operands: readonly Atom[], span: Location, label?: string): Atom {
    return this.builder.compute({ kind: "dynamic", name, label }, operands, span);
  }

  host(operation: Operation, operands: readonly Atom[], span: Location, label?: string): Atom {
    return this.builder.compute(
      { kind: "dynamic", name: "host", operation: laidOut(operation), label },
      operands,
      span,
    );
  }

  /** The same, for its effect alone. */
  perform(operation: Operation, operands: readonly Atom[], span: Location, label?: string): Atom {
    this.builder.emit(
      undefined,
      { kind: "dynamic", name: "host", operation: laidOut(operation), label },
      operands,
      span,
    );
    return UNIT;
  }

  send(receiver: Atom, method: string, args: readonly Atom[] | undefined, span: Location): Atom {
    const signature = { lists: args ? [args.length] : [] };
    return this.host({ name: "call", method, signature }, [receiver, ...(args ?? [])], span, method);
  }

  /** Makes an instance of a class of the library model. */
  make(qualified: string, args: readonly Atom[], span: Location): Atom {
    const type = this.scope.project.known(qualified);
    const made = this.host({ name: "allocate", type: type.type, captures: [] }, [UNIT], span);
    return this.host({ name: "initialize", type, signature: { lists: [args.length] } }, [made, ...args], span);
  }

  assign(target: Variable, value: Atom, span: Location): void {
    this.builder.emit(target, { kind: "copy" }, [value], span);
  }

  coerce(value: Atom, type: JvmType | undefined, span: Location): Atom {
    if (!type || type.of.isAny) return value;
    return this.host({ name: this.isJava && type.isPrimitive ? "unbox" : "coerce", type }, [value], span);
  }

  /** The report lists it if a run gets here. */
  assume(text: string, span: Location): void {
    this.perform({ name: "native", primitive: "assume" }, [primitive(text)], span);
  }

  declare(name: string, value: Atom, span: Location, parts: Partial<Local> = {}): Local {
    const local: Local = { name, variable: this.builder.variable(name), home: this, form: "value", ...parts };
    this.builder.emit(local.variable, { kind: "dynamic", name: "declare" }, [value], span);
    this.scope.locals.set(name, local);
    return local;
  }

  jump(label: number): void {
    this.builder.add({ kind: "jump", label });
  }

  unless(test: Atom, label: number): void {
    this.builder.branch(
      test,
      () => {},
      () => this.jump(label),
    );
  }

  /** The value of one of two branches. */
  either(test: Atom, consequent: () => Atom, alternative: () => Atom, span: Location): Atom {
    const result = this.builder.variable();
    this.builder.branch(
      test,
      () => this.assign(result, consequent(), span),
      () => this.assign(result, alternative(), span),
    );
    return variable(result);
  }

  within<T>(scope: Scope, build: () => T): T {
    const outer = this.scope;
    this.scope = scope;
    const result = build();
    this.scope = outer;
    return result;
  }

  nested<T>(build: () => T): T {
    return this.within(this.scope.inner(), build);
  }

  leaving<T>(exit: Exit, build: () => T): T {
    this.frame.exits.push(exit);
    const result = build();
    this.frame.exits.pop();
    return result;
  }

  /** A procedure whose body `build` emits in a scope of its own, given its arguments. It returns the value of that. */
  procedure(
    name: string,
    info: Omit<CodeInfo, "scope">,
    frame: Frame,
    build: (args: Atom[]) => Atom,
    hasRest = false,
  ): Procedure {
    const { builder } = this;
    const parameters = info.types.map(() => builder.variable());
    const rest = hasRest ? builder.variable() : undefined;
    const procedure = builder.procedure(name, info.node.span, parameters, rest);
    codeInfo.set(procedure, { ...info, scope: this.scope });
    const outer = this.frame;
    this.frame = frame;
    procedure.body = builder.block(() =>
      builder.return(this.nested(() => build((rest ? [rest] : parameters).map(variable)))),
    );
    this.frame = outer;
    return procedure;
  }

  /** The frame of a lambda here. */
  get lambdaFrame(): Frame {
    return { exits: [], method: this.isJava ? undefined : (this.frame.method ?? this.frame) };
  }

  finish(main: Procedure): Program {
    const receiver = this.builder.variable();
    main.receiver = receiver;
    const operator = { kind: "dynamic", name: "declare" } as const;
    main.body = [
      { kind: "let", target: this.self, operator, operands: [variable(receiver)], span: main.span },
      ...main.body,
    ];
    return this.builder.finish({ name: main.name, location: main.span, semantics: { interleaving: "send" }, main });
  }

  /** The instance of a class around this code. */
  instanceOf(type: JvmClass, span: Location): Atom {
    if (type === this.owner) return variable(this.self);
    if (type.isObject) return this.host({ name: "object", object: type }, [], span, type.name);
    return this.host({ name: "outer", type }, [variable(this.self)], span);
  }

  /** The nearest class around the code that is being lowered. In the arguments of a parent it is not the owner. */
  get around(): JvmClass {
    return present(this.scope.owner ?? this.owner);
  }
}

export function closure(procedure: Procedure): Atom {
  return { kind: "procedure", procedure };
}
