/**
 * A class becomes a behavior whose parameters are its known rebecs and its state variables. A message server assigns
 * them, and ends by becoming the behavior again. Each class has its own copy of what it inherits.
 */
import { variable } from "../../../ir/builder.js";
import type { Atom, Behavior, Create, Procedure, Variable } from "../../../ir/ir.js";
import { remember } from "../../../support/collections.js";
import { present } from "../../../support/errors.js";
import { count } from "../../../support/words.js";
import type { Annotation, Expression, Instantiation } from "../syntax.js";
import { type Class, type Field, fail, holdsTimer, type Method, VOID } from "../types.js";
import { invoke, overload, pass } from "./calls.js";
import { Body, type Callee, integer, NO_RESULT, NOTHING, type Scope, type Typed } from "./context.js";
import { lowerAll } from "./expressions.js";
import { ARRIVAL, DEADLINE, IMPLICIT, NOW, namesUsed, SENDER, WAITING } from "./implicit.js";
import { convert } from "./operators.js";
import { lowerStatements } from "./statements.js";

const NO_DEADLINE = 2 ** 31 - 1;

export class Rebecs {
  private readonly behaviors = new Map<Class, Behavior>();
  private readonly starts = new Map<Class, Map<Method | undefined, Procedure>>();
  private readonly callees = new Map<Class, Map<Method, Callee>>();
  /** Bodies are lowered one after another, however long a chain of calls is. */
  private readonly work: (() => void)[] = [];

  constructor(
    private readonly scope: Scope,
    private readonly sizeOf: (expression: Expression) => number,
    private readonly priorityOf: (annotations: readonly Annotation[]) => number | undefined,
  ) {}

  /** Lowers all that has been asked for. */
  finish(): void {
    for (const task of this.work) task();
    this.work.length = 0;
  }

  /** Asks for every method of the class, so that its types are checked even if nothing calls it. */
  demandAll(self: Class): void {
    this.behavior(self);
    this.queueSize(self);
    for (const method of self.methods) if (method.syntax.kind !== "msgsrv") this.callee(self, method);
  }

  queueSize({ syntax }: Class): number | undefined {
    return syntax.queueSize && this.sizeOf(syntax.queueSize);
  }

  behavior(self: Class): Behavior {
    return remember(this.behaviors, self, () => {
      const { builder } = this.scope;
      const behavior = builder.behavior(
        self.name,
        self.syntax.span,
        self.fields.map(({ name }) => builder.variable(name)),
        new Map(),
      );
      behavior.instants = self.fields.flatMap(({ type }, index) => (holdsTimer(type) ? index : []));
      for (const method of self.methods)
        if (method.syntax.kind === "msgsrv" && method.syntax.body)
          this.work.push(() => this.handler(self, behavior, method));
      return behavior;
    });
  }

  callee(self: Class, method: Method): Callee {
    return remember(
      remember(this.callees, self, () => new Map<Method, Callee>()),
      method,
      () => {
        const { builder } = this.scope;
        const { syntax } = method;
        const { reads, writes } = namesUsed(self, method);
        const uses = [...self.fields, ...this.implicit].filter(({ name }) => reads.has(name));
        const changes = uses.filter(({ name }) => writes.has(name));
        const body = new Body(this.scope, { self, method });
        const procedure = builder.procedure(syntax.name, syntax.span, [
          ...uses.map((field) => bind(body, field)),
          ...parametersOf(body, method),
        ]);
        const results = {
          name: `the results of ${syntax.name}`,
          fields: ["result", ...changes.map(({ name }) => name)],
        };
        body.leave = (result) => {
          const make = { kind: "make", shape: results, mutable: false } as const;
          builder.return(
            changes.length === 0 ? result : builder.compute(make, [result, ...atomsOf(body, changes)], syntax.span),
          );
        };
        this.work.push(() => {
          procedure.body = builder.block(() => {
            lowerStatements(body, syntax.body ?? []);
            body.leave(method.result === VOID ? NOTHING : NO_RESULT);
          });
        });
        return { procedure, uses, changes, results };
      },
    );
  }

  /** Emits the creation of a rebec. In the style of early Rebeca, its arguments go into the message `initial`. */
  instantiate(body: Body, syntax: Instantiation, declared?: Create, later?: (() => void)[]): Typed {
    const { builder, classes } = this.scope;
    const { span } = syntax;
    const self = classes.named(syntax.type);
    if (self.syntax.kind !== "class")
      fail(`${self.name} is an ${self.syntax.kind}, so there can be no rebec of it`, syntax.type);
    const known = self.fields.filter((field) => field.known);
    if (known.length !== syntax.known.length)
      fail(`${self.name} has ${count(known.length, "known rebec")}, but gets ${syntax.known.length}`, syntax);
    const values = lowerAll(body, [...syntax.known, ...syntax.operands]);
    const bound = known.map(
      ({ name, type }, index) =>
        convert(
          body,
          present(values[index]),
          type,
          `the known rebec ${name} of ${self.name}`,
          present(syntax.known[index]),
        ).atom,
    );
    const given = values.slice(known.length);
    const starters = startersOf(self, [...classes.all.values()], given.length > 0);
    if (starters.length === 0 && given.length > 0)
      fail(`${self.name} has no constructor, so it takes no arguments`, syntax);
    const method = starters.length > 0 ? overload(`constructor of ${self.name}`, starters, given, syntax) : undefined;
    const operands = method ? pass(body, method, given, syntax) : [];
    const queued = method?.syntax.kind === "msgsrv";
    const creator = body.place ? builder.compute({ kind: "self" }, [], span) : NOTHING;
    const now = body.fields.has(NOW) ? atomsOf(body, [NOW]) : [integer(0)];
    const start: Atom = { kind: "procedure", procedure: this.start(self, queued ? undefined : method) };
    const create = declared ?? {
      kind: "create",
      name: `new ${self.name}`,
      class: self.name,
      bound: this.queueSize(self),
      starts: true,
    };
    const atom = builder.compute(create, [start, creator, ...now, ...bound, ...(queued ? [] : operands)], span);
    const send = (): void => builder.emit(undefined, { kind: "send", tag: "initial" }, [atom, ...operands], span);
    if (queued && later) later.push(send);
    else if (queued) send();
    return { atom, type: classes.typeOf(self) };
  }

  private get implicit(): Field[] {
    const { time, hasTimers } = this.scope;
    return time === "absolute" ? IMPLICIT : time ? [SENDER, WAITING, ...(hasTimers ? [NOW] : [])] : [SENDER];
  }

  /** What a new rebec runs. It takes its creator, the time, its known rebecs and the arguments of the constructor. */
  private start(self: Class, method: Method | undefined): Procedure {
    return remember(
      remember(this.starts, self, () => new Map<Method | undefined, Procedure>()),
      method,
      () => {
        const { builder } = this.scope;
        const { span } = method?.syntax ?? self.syntax;
        const body = new Body(this.scope, method && { self, method });
        const given = [SENDER, NOW, ...self.fields.filter(({ known }) => known)].map((field) => bind(body, field));
        const parameters = method ? parametersOf(body, method) : [];
        const procedure = builder.procedure(`start ${self.name}`, span, [...given, ...parameters]);
        procedure.body = builder.block(() => {
          for (const field of self.fields)
            if (!field.known) body.set(bind(body, field), body.blank(field.type, span).atom, span);
          body.set(bind(body, ARRIVAL), present(atomsOf(body, [NOW])[0]), span);
          body.set(bind(body, DEADLINE), integer(NO_DEADLINE), span);
          body.set(bind(body, WAITING), integer(0), span);
          if (method) invoke(body, method, parameters.map(variable), span);
          this.become(body, self);
        });
        return procedure;
      },
    );
  }

  private handler(self: Class, behavior: Behavior, method: Method): void {
    const { builder } = this.scope;
    const { name, span, annotations } = method.syntax;
    const body = new Body(this.scope, { self, method });
    for (const [index, field] of self.fields.entries()) bind(body, field, behavior.parameters[index]);
    const { reads } = namesUsed(self, method);
    const readsTimes = this.implicit.some((field) => field !== SENDER && reads.has(field.name));
    const times = readsTimes ? [NOW, ARRIVAL, DEADLINE].map((field) => bind(body, field)) : [];
    const procedure = builder.procedure(name, span, [bind(body, SENDER), ...parametersOf(body, method), ...times]);
    procedure.body = builder.block(() => {
      if (readsTimes)
        body.set(bind(body, WAITING), body.primitive("subtract", atomsOf(body, [NOW, ARRIVAL]), span), span);
      builder.labelled("block", (end) => {
        body.leave = () => body.jump(end);
        lowerStatements(body, method.syntax.body ?? []);
      });
      this.become(body, self);
    });
    behavior.handlers.push({
      tag: name,
      procedure,
      priority: this.priorityOf(annotations),
      ...(readsTimes && { readsTimes }),
    });
  }

  private become(body: Body, self: Class): void {
    const behavior: Atom = { kind: "behavior", behavior: this.behavior(self) };
    body.builder.emit(undefined, { kind: "become" }, [behavior, ...atomsOf(body, self.fields)], self.syntax.span);
    body.builder.return(NOTHING);
  }
}

/** The constructors, or else `initial`. Among classes with constructors, that is an ordinary name unless arguments need it. */
function startersOf({ methods }: Class, all: readonly Class[], hasArguments: boolean): Method[] {
  const isConstructor = ({ syntax }: Method): boolean => syntax.kind === "constructor";
  if (methods.some(isConstructor)) return methods.filter(isConstructor);
  if (!hasArguments && all.some((other) => other.methods.some(isConstructor))) return [];
  return methods.filter(({ syntax }) => syntax.kind === "msgsrv" && syntax.name === "initial");
}

function bind(body: Body, field: Field, held = body.builder.variable(field.name)): Variable {
  const fixed = IMPLICIT.includes(field) ? "built in" : field.known ? "a known rebec" : undefined;
  body.fields.set(field, { variable: held, type: field.type, fixed });
  return held;
}

function parametersOf(body: Body, { syntax, parameters }: Method): Variable[] {
  return syntax.parameters.map((name, index) => body.declare(name, present(parameters[index])).variable);
}

function atomsOf(body: Body, fields: readonly Field[]): Atom[] {
  return fields.map((field) => variable(present(body.fields.get(field)).variable));
}
