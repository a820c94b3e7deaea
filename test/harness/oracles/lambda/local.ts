import { applyPrimitive } from "./primitives.js";
import { Unsupported } from "./reader.js";
import {
  type Actor,
  type Behavior,
  type Cell,
  type Control,
  crash,
  type Environment,
  type Expression,
  type Frame,
  is,
  lookUp,
  returning,
  type Store,
  type Strict,
  type Value,
  VOID,
} from "./state.js";

/** After this many calls an actor pauses, so an endless local loop is one more cycle in the state graph. */
const CALLS_PER_RUN = 24;

/** Runs the reductions of one actor that no other actor can observe or influence. */
export class LocalRun {
  private calls = 0;

  /** Changes `actor` in place, and only ever adds fresh cells to `store`. */
  constructor(
    private readonly actor: Actor,
    private readonly store: Store,
    private readonly assigned: Set<string>,
  ) {}

  run(start: Control): void {
    let control = start;
    while (this.calls < CALLS_PER_RUN) {
      if (control.kind === "evaluate") control = this.evaluate(control.code, control.environment);
      else if (control.kind === "return") control = this.resume(control.value);
      else break;
    }
    this.actor.control = control;
  }

  bind(outer: Environment, names: string[], values: Value[]): Environment {
    return names.reduce<Environment>((environment, name, index) => {
      const value = values[index] ?? VOID;
      if (!this.assigned.has(name)) return { name, binding: value, outer: environment };
      const cell: Cell = { kind: "cell", mutable: true };
      this.store.set(cell, value);
      return { name, binding: cell, outer: environment };
    }, outer);
  }

  private evaluate(code: Expression, environment: Environment): Control {
    switch (code.kind) {
      case "constant":
        return returning(code.value);
      case "variable": {
        const binding = lookUp(environment, code.name) ?? { kind: "primitive", name: code.name };
        if (!is("cell", binding)) return returning(binding);
        const settled = binding.mutable ? undefined : this.store.get(binding);
        return settled === undefined ? { kind: "read", at: code.at, cell: binding } : returning(settled);
      }
      case "lambda":
        return returning({ kind: "closure", code, environment });
      case "actor":
        return returning({ kind: "behavior", code, environment });
      case "scope": {
        let inner = environment;
        for (const name of code.names) {
          inner = { name, binding: { kind: "cell", mutable: this.assigned.has(name) }, outer: inner };
        }
        return { kind: "evaluate", code: code.body, environment: inner };
      }
      case "if":
        return this.descend(code.test, code, environment, []);
      case "sequence":
        return this.descend(code.first, code, environment, []);
      default:
        return this.nextOperand(code, environment, []);
    }
  }

  private descend(part: Expression, code: Frame["code"], environment: Environment, values: Value[]): Control {
    this.actor.stack = { code, environment, values, below: this.actor.stack };
    return { kind: "evaluate", code: part, environment };
  }

  private resume(value: Value): Control {
    if (!this.actor.stack) return { kind: "idle" };
    const { code, environment, values, below } = this.actor.stack;
    this.actor.stack = below;
    switch (code.kind) {
      case "if":
        return { kind: "evaluate", code: value === false ? code.no : code.yes, environment };
      case "sequence":
        return { kind: "evaluate", code: code.rest, environment };
      default:
        return this.nextOperand(code, environment, [...values, value]);
    }
  }

  private nextOperand(code: Strict, environment: Environment, values: Value[]): Control {
    const operand = code.operands[values.length];
    return operand ? this.descend(operand, code, environment, values) : this.act(code, environment, values);
  }

  private act(code: Strict, environment: Environment, [first = VOID, ...values]: Value[]): Control {
    const { at } = code;
    switch (code.kind) {
      case "call": {
        if (is("primitive", first)) return applyPrimitive(first.name, values, at, this.store);
        if (!is("closure", first) || first.code.parameters.length !== values.length) return crash(at);
        this.calls++;
        const inner = this.bind(first.environment, first.code.parameters, values);
        return { kind: "evaluate", code: first.code.body, environment: inner };
      }
      case "send":
        return is("pid", first) ? { kind: "send", at, target: first, tag: code.tag, values } : crash(at);
      case "create": {
        const behavior = this.instantiate(first, values);
        return behavior ? { kind: "create", at, behavior } : crash(at);
      }
      case "become": {
        if (!this.actor.behavior) throw new Unsupported(`become outside an actor at ${at}`);
        const behavior = this.instantiate(first, values);
        if (!behavior) return crash(at);
        this.actor.behavior = behavior;
        return returning(first);
      }
      case "terminate":
        return { kind: "terminate" };
      case "error":
        return crash(at);
      case "set!":
      case "define": {
        const cell = lookUp(environment, code.name);
        if (!is("cell", cell)) throw new Unsupported(`cannot assign ${code.name} at ${at}`);
        return { kind: "write", cell, value: first };
      }
    }
  }

  private instantiate(behavior: Value, values: Value[]): Behavior | undefined {
    if (!is("behavior", behavior) || behavior.code.parameters.length !== values.length) return undefined;
    const { code, environment } = behavior;
    return { kind: "behavior", code, environment: this.bind(environment, code.parameters, values) };
  }
}
