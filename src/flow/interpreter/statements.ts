/** One call of a procedure, on all of its paths at once. */
import type { Atom, Block, Statement, Variable } from "../../ir/ir.js";
import { remember } from "../../support/collections.js";
import type { Location } from "../../support/location.js";
import { type EffectPath, joinPaths, Mark, marked, NO_EFFECT } from "../effect-paths.js";
import { type FlowSet, NOTHING } from "../tokens.js";
import { boxOf, readBox, writeBox } from "./boxes.js";
import type { FlowCode, Let } from "./code.js";
import { decisiveKey, type FlowInterpreter } from "./interpreter.js";
import type { PathResult, PathResults } from "./library.js";
import { coerced } from "./objects.js";
import { operate } from "./operations.js";
import { truthOf } from "./tests.js";

/** Some paths that have come to one point. */
interface Branch {
  readonly slots: (FlowSet | undefined)[];
  path: EffectPath;
  /** The value that they have computed last. */
  last: FlowSet;
}

type Branches = readonly Branch[];

export class Invocation {
  private readonly returned: PathResult[] = [];
  private readonly jumps = new Map<number, Branch[]>();
  /** The paths on which something is thrown, which is their last value. */
  private thrown: Branch[] = [];

  constructor(
    private readonly flow: FlowInterpreter,
    private readonly code: FlowCode,
  ) {}

  run(held: readonly FlowSet[], args: readonly FlowSet[]): PathResults {
    const { flow, code } = this;
    const { parameters, receiver, rest, body } = code.procedure;
    const slots: Branch["slots"] = [];
    for (const [index, variable] of (receiver ? [receiver] : code.captured).entries())
      slots[code.slotOf(variable)] = held[index];
    for (const [index, variable] of parameters.entries())
      slots[code.slotOf(variable)] = coerced(flow, args[index] ?? flow.values.unit, code.info.types[index]);
    if (rest) slots[code.slotOf(rest)] = args[0];
    this.block(body, [{ slots, path: NO_EFFECT, last: NOTHING }]);
    const failures = this.thrown.map(({ last, path }) => ({ value: last, path, isThrown: true }));
    return flow.joined([...this.returned, ...failures]);
  }

  private block(statements: Block, entering: Branches): Branches {
    let branches = entering;
    for (const statement of statements) {
      if (branches.length === 0) break;
      branches = this.statement(statement, branches);
    }
    return branches;
  }

  private statement(statement: Statement, branches: Branches): Branches {
    switch (statement.kind) {
      case "let": {
        const [only] = branches;
        if (only && branches.length === 1) return this.assign(statement, only) ?? branches;
        const next = branches.flatMap((branch) => this.assign(statement, branch) ?? branch);
        return next.length > branches.length ? this.joined(next) : next;
      }
      case "if":
        return this.choose(statement, branches);
      case "return":
        for (const branch of branches) {
          const value = coerced(this.flow, this.read(statement.value, branch), this.code.info.result);
          this.returned.push({ value, path: branch.path });
        }
        return [];
      case "jump":
        remember(this.jumps, statement.label, () => []).push(...branches);
        return [];
      case "block":
        return this.labelled(statement, branches);
      case "loop":
        return this.loop(statement, branches);
      case "try":
        return this.guard(statement, branches);
    }
  }

  private choose({ test, consequent, alternative }: Statement & { kind: "if" }, branches: Branches): Branches {
    const only = branches.length === 1 ? branches[0] : undefined;
    const sure = only && truthOf(this.read(test, only));
    if (only && sure !== undefined) {
      only.last = NOTHING;
      return this.block(sure ? consequent : alternative, branches);
    }
    const [yes, no]: [Branch[], Branch[]] = [[], []];
    for (const branch of branches) {
      const truth = truthOf(this.read(test, branch));
      branch.last = NOTHING;
      if (truth !== false) yes.push(branch);
      if (truth !== true) no.push(truth === undefined ? copyOf(branch) : branch);
    }
    return this.joined([...this.block(consequent, this.joined(yes)), ...this.block(alternative, this.joined(no))]);
  }

  private labelled({ label, body }: Statement & { kind: "block" | "loop" }, branches: Branches): Branches {
    const ended = this.block(body, branches);
    const left = this.jumps.get(label);
    this.jumps.delete(label);
    return left && ended.length > 0 ? this.joined([...ended, ...left]) : this.joined(left ?? ended);
  }

  /** Only a jump leaves it. A collection that is looped over may well have items, so what the rounds do is optional. */
  private loop(statement: Statement & { kind: "block" | "loop" }, branches: Branches): Branches {
    for (const branch of branches) {
      const before = [...this.jumps].map(([label, left]) => [label, [...left]] as const);
      const { length } = this.returned;
      for (let head = branch, isGrowing = true; isGrowing; ) {
        this.jumps.clear();
        for (const [label, left] of before) this.jumps.set(label, [...left]);
        this.returned.length = length;
        const next = this.labelled(statement, [copyOf(head)]).reduce((all, one) => this.join(all, one), head);
        isGrowing = next.path.list !== head.path.list || next.slots.some((value, slot) => value !== head.slots[slot]);
        head = next;
      }
    }
    return [];
  }

  /** Code that is not followed may throw anywhere in the body. */
  private guard({ role, body, error, handler }: Statement & { kind: "try" }, branches: Branches): Branches {
    const outer = this.thrown;
    this.thrown = [];
    const before = role === "catch" ? branches.map(copyOf) : [];
    for (const branch of before.length > 0 ? branches : [])
      branch.path = branch.path.with(branch.path.list, branch.path.marks & ~Mark.mayThrow);
    const { length } = this.returned;
    const ended = this.block(body, branches);
    const mayThrow = [...ended, ...this.returned.slice(length)].some(({ path }) => path.marks & Mark.mayThrow);
    const partly = before.length > 0 && mayThrow ? [...before, ...ended].reduce((a, b) => this.join(a, b)) : undefined;
    const path = partly && this.flow.effects.withoutMisses(partly.path).followedBy(marked(Mark.doubtful));
    const unforeseen = partly && path ? [{ ...partly, path }] : [];
    const last = this.flow.values.ofClass("java.lang.Exception");
    const failed = [...this.thrown, ...unforeseen.map((branch) => ({ ...copyOf(branch), last }))];
    this.thrown = outer;
    for (const branch of failed) branch.slots[this.code.slotOf(error)] = branch.last;
    return this.joined([...ended, ...this.block(handler, this.joined(failed))]);
  }

  /** Gives nothing if the branch simply goes on. */
  private assign(statement: Let, branch: Branch): Branches | undefined {
    const { flow, code } = this;
    const { target, operator, operands, span } = statement;
    if (target && code.member.functions.has(target)) return undefined;
    const inputs = operands.map((operand) => this.read(operand, branch, span));
    if (target && code.member.boxed.has(target) && operator.kind === "dynamic" && operator.name === "declare") {
      branch.slots[code.slotOf(target)] = boxOf(flow, target, span);
      return undefined;
    }
    const results = operate(flow, statement, inputs, code);
    if ("tokens" in results) return void this.store(statement, branch, results);
    const [only] = results;
    if (only?.path === NO_EFFECT && results.length === 1 && !only.narrows && !only.isThrown)
      return void this.store(statement, branch, only.value);
    const next: Branch[] = [];
    for (const [index, { value, path, isThrown, narrows }] of results.entries()) {
      const own = index === results.length - 1 ? branch : copyOf(branch);
      own.path = own.path.followedBy(path);
      if (narrows) this.narrow(own, operands[narrows[0]], narrows[1]);
      if (path.list.revises) this.revise(own, path);
      if (isThrown) this.thrown.push(Object.assign(own, { last: value }));
      else {
        this.store(statement, own, value);
        next.push(own);
      }
    }
    return next;
  }

  private store({ target, span }: Let, branch: Branch, value: FlowSet): void {
    if (!target) return;
    const slot = this.code.slotOf(target);
    branch.last = value;
    if (!this.code.member.boxed.has(target)) branch.slots[slot] = value;
    else branch.path = branch.path.followedBy(writeBox(this.flow, branch.slots[slot] ?? NOTHING, value, span));
  }

  private read(atom: Atom, branch: Branch, site?: Location): FlowSet {
    const { flow, code } = this;
    const { values } = flow;
    if (atom.kind === "procedure") return this.closure(code.member.codeOf(atom.procedure), branch);
    if (atom.kind === "variable") {
      const { functions, boxed } = code.member;
      const inner = functions.get(atom.variable);
      const value = inner ? this.closure(inner, branch) : (branch.slots[code.slotOf(atom.variable)] ?? NOTHING);
      return boxed.has(atom.variable) ? readBox(flow, value, site ?? code.procedure.span) : value;
    }
    const literal = atom.kind === "literal" ? atom.literal : undefined;
    if (literal?.kind === "string" || literal?.kind === "boolean") return values.constant(literal.value);
    if (literal?.kind === "void") return values.unit;
    if (literal?.kind === "empty") return values.null;
    return values.ofClass(literal?.kind === "integer" ? "scala.Long" : "scala.Int");
  }

  private closure(inner: FlowCode, { slots }: Branch): FlowSet {
    const { values } = this.flow;
    const form = values.form("closure", inner, () => ({ kind: "closure", code: inner }), true);
    return values.token(
      form,
      inner.captured.map((variable) => slots[this.code.slotOf(variable)] ?? NOTHING),
    ).alone;
  }

  private narrow({ slots }: Branch, operand: Atom | undefined, value: FlowSet): void {
    const { code } = this;
    let variable: Variable | undefined = operand?.kind === "variable" ? operand.variable : undefined;
    const tested = variable && slots[code.slotOf(variable)];
    for (; variable && tested !== value; variable = code.member.sources.get(variable)) {
      if (code.member.boxed.has(variable) || slots[code.slotOf(variable)] !== tested) return;
      slots[code.slotOf(variable)] = value;
    }
  }

  private revise({ slots }: Branch, path: EffectPath): void {
    for (const { data } of path.all) {
      if (data.kind !== "revise") continue;
      for (const [slot, value] of slots.entries())
        if (value?.tokens.some(({ form }) => form === data.token.form))
          slots[slot] = this.flow.values.union(value, data.token.alone);
    }
  }

  private joined(branches: Branches): Branches {
    if (branches.length < 2) return branches;
    return joinPaths(
      branches,
      ({ last }) => decisiveKey(last),
      (a, b) => this.join(a, b),
    );
  }

  private join(a: Branch, b: Branch): Branch {
    const { values } = this.flow;
    const slots = a.slots.slice();
    for (let slot = 0; slot < b.slots.length; slot++) {
      const [own, other] = [slots[slot], b.slots[slot]];
      if (other && other !== own) slots[slot] = own ? values.union(own, other) : other;
    }
    return { slots, path: a.path.joinedWith(b.path), last: values.union(a.last, b.last) };
  }
}

function copyOf({ slots, path, last }: Branch): Branch {
  return { slots: slots.slice(), path, last };
}
