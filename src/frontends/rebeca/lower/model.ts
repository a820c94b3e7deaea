import { Builder } from "../../../ir/builder.js";
import type { Create, Program, Semantics, Shape } from "../../../ir/ir.js";
import { startOfFile } from "../../../support/location.js";
import { Classes, checkDistinct } from "../classes.js";
import {
  type Annotation,
  type Expression,
  eachExpression,
  type Instantiation,
  type ModelSyntax,
  type PropertySyntax,
} from "../syntax.js";
import { type Class, fail, INT, type Method, type Type } from "../types.js";
import { Body, type Callee, type Constant, NeedsTime, NOTHING, type Scope, type Typed } from "./context.js";
import { lowerAs } from "./expressions.js";
import { lowerProperties } from "./properties.js";
import { Rebecs } from "./rebecs.js";

const PRIORITIES = ["priority", "globalPriority"];

/** The dialect is the least that has all which the model uses. */
export function lowerModel(
  syntax: ModelSyntax,
  properties: PropertySyntax | undefined,
  time?: Semantics["time"],
): Program {
  try {
    // Code that no rebec runs has its types checked too, in a program that is thrown away.
    new Model(syntax, time).checkAll();
    return new Model(syntax, time).program(properties);
  } catch (error) {
    if (error instanceof NeedsTime) return lowerModel(syntax, properties, error.time);
    throw error;
  }
}

class Model implements Scope {
  readonly builder = new Builder();
  readonly classes: Classes;
  readonly constants = new Map<string, { type: Type; constant: Constant }>();
  readonly instances = new Map<string, { class: Class; create: Create }>();
  readonly shapes = new Map<Type, Shape>();
  hasTimers = false;
  private readonly rebecs: Rebecs;
  private readonly hasGlobalPriorities: boolean;

  constructor(
    private readonly syntax: ModelSyntax,
    readonly time: Semantics["time"],
  ) {
    const sizeOf = (expression: Expression): number => {
      const size = Number(this.evaluate(expression, INT, "a size"));
      return size < 0 ? fail("a size cannot be negative", expression) : size;
    };
    eachExpression(syntax.classes, (expression) => {
      this.hasTimers ||= expression.kind === "call" && ["startTimer", "getTimerValue"].includes(expression.callee.name);
    });
    this.classes = new Classes(syntax, sizeOf);
    this.rebecs = new Rebecs(this, sizeOf, (annotations) => this.priorityOf(annotations));
    checkDistinct(syntax.constants, "the constant");
    for (const declaration of syntax.constants) {
      const { name, value = fail(`the env constant ${name} needs a value`, declaration) } = declaration;
      const type = this.classes.resolve(declaration.type);
      this.constants.set(name, { type, constant: this.evaluate(value, type, name) });
    }
    this.classes.complete();
    checkDistinct(syntax.instances, "the rebec");
    for (const { name, type, annotations } of syntax.instances) {
      const own = this.classes.named(type);
      const [bound, priority] = [this.rebecs.queueSize(own), this.priorityOf(annotations)];
      this.instances.set(name, {
        class: own,
        create: { kind: "create", name, class: own.name, bound, priority, once: true, starts: true },
      });
    }
    const annotations = syntax.classes.flatMap(({ members }) => members).flatMap((member) => member.annotations);
    this.hasGlobalPriorities = annotations.some(({ name }) => name === "globalPriority");
    const local = this.hasGlobalPriorities && annotations.find(({ name }) => name === "priority");
    if (local) fail("message servers cannot have both @priority and @globalPriority in one model", local);
  }

  callee(self: Class, method: Method): Callee {
    return this.rebecs.callee(self, method);
  }

  instantiate(body: Body, syntax: Instantiation): Typed {
    return this.rebecs.instantiate(body, syntax);
  }

  checkAll(): void {
    for (const one of this.classes.all.values()) this.rebecs.demandAll(one);
    this.rebecs.finish();
  }

  program(properties: PropertySyntax | undefined): Program {
    const { builder, syntax, time } = this;
    if (syntax.instances.length === 0)
      fail("main declares no rebec, so there is nothing to check", { span: syntax.main });
    const main = builder.procedure("main", syntax.main, []);
    main.body = builder.block(() => {
      const body = new Body(this);
      // No message may be sent until every rebec exists.
      const sends: (() => void)[] = [];
      for (const instance of syntax.instances)
        this.rebecs.instantiate(body, instance, this.instances.get(instance.name)?.create, sends);
      for (const send of sends) send();
      builder.return(NOTHING);
    });
    this.rebecs.finish();
    const semantics: Semantics = {
      interleaving: "turn",
      envelope: "sender",
      rest: syntax.main,
      runningKeepsSlot: true,
      typed: true,
      ...(time && { time }),
      ...(this.hasGlobalPriorities && { globalPriorities: true }),
    };
    const { file } = syntax.main;
    return builder.finish({
      name: file,
      location: startOfFile(file),
      semantics,
      main,
      ...(properties && lowerProperties(this, properties)),
    });
  }

  private evaluate(expression: Expression, type: Type, what: string): Constant {
    let constant: Constant | undefined;
    this.builder.block(() => {
      constant = lowerAs(new Body(this), expression, type, what).constant;
    });
    return constant === undefined ? fail(`${what} needs a constant`, expression) : constant;
  }

  /** Only Timed Rebeca has priorities. */
  private priorityOf(annotations: readonly Annotation[]): number | undefined {
    const annotation = annotations.findLast(({ name }) => PRIORITIES.includes(name));
    if (!annotation) return undefined;
    if (!this.time) throw new NeedsTime("relative");
    return Number(this.evaluate(annotation.value ?? fail("a priority needs a number", annotation), INT, "a priority"));
  }
}
