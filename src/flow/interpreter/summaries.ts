/** Runs each procedure once for each agent and list of arguments, until something that it has read grows. */
import { remember } from "../../support/collections.js";
import { Mark, marked } from "../effect-paths.js";
import { Computation } from "../fixpoint.js";
import { type Agent, FlowCell, type FlowSet, NOTHING, type Token } from "../tokens.js";
import type { FlowCode } from "./code.js";
import type { FlowContext, FlowInterpreter, TurnPart } from "./interpreter.js";
import type { PathResult, PathResults } from "./library.js";
import { Invocation } from "./statements.js";

/** After so many different calls, a procedure that gets no message forgets the arguments that have nothing to do with actors. */
const MOST_SUMMARIES = 64;
/** The arguments of a procedure that is this often on the stack are joined. */
const MOST_NESTED = 3;
/** A call that is nested deeper is not read, since the stack of the host would not hold it. */
const DEEPEST = 64;
const BITS = { sender: 1, state: 2 } as const;

class Summary extends Computation {
  results: PathResults = [];
  /** The parts of the turn that it depends on, as bits. */
  uses = 0;

  constructor(
    private readonly owner: Summaries,
    readonly calls: Calls,
    readonly variants: Variants,
    readonly context: FlowContext,
    readonly run: () => PathResults,
  ) {
    super();
  }

  compute(): boolean {
    const { results, uses } = this;
    this.whileChecked(() => this.owner.compute(this));
    return uses !== this.uses || !areSame(results, this.results);
  }

  /** A call of it from within is recursive. */
  override whileChecked(work: () => boolean): boolean {
    const { variants, calls } = this;
    const { isActive } = variants;
    variants.isActive = true;
    calls.active++;
    try {
      return work();
    } finally {
      variants.isActive = isActive;
      calls.active--;
      this.owner.noteResult(this);
    }
  }
}

function areSame(a: PathResults, b: PathResults): boolean {
  const isSame = ({ value, path, isThrown }: PathResult, index: number): boolean =>
    value === b[index]?.value &&
    path.list === b[index].path.list &&
    path.marks === b[index].path.marks &&
    isThrown === b[index].isThrown;
  return a.length === b.length && a.every(isSame);
}

/** The calls with one list of arguments. They differ by the parts of the turn that they have looked at. */
class Variants {
  /** The sets of such parts that they have, as bits. */
  kinds = 0;
  readonly summaries = new Map<number, Summary>();
  isActive = false;
  /** What a recursive call gives. */
  recursion: FlowCell | undefined = undefined;
}

/** The calls of one procedure by one agent. */
class Calls {
  readonly variants = new Map<string, Variants>();
  readonly joinedInputs: FlowCell[] = [];
  active = 0;
  withoutMessage = 0;
}

/** It is the message, or what brings that to the handlers. */
function isDispatched({ form, isMessage, holdsMessage }: Token): boolean {
  return isMessage || (holdsMessage && (form.kind !== "record" || /^(Event|Tuple2)$/.test(form.type.name)));
}

/** It is, or wraps, the next state of an actor. */
function isDecisive({ form, parts }: Token): boolean {
  if (form.kind === "model") return form.model.traits.isDecisive === true;
  return form.kind === "record" && parts.some(({ only }) => only?.form.kind === "model" && isDecisive(only));
}

export class Summaries {
  private readonly calls = new Map<Agent | undefined, Map<unknown, Calls>>();
  private readonly callbacks = new Map<unknown, number>();
  private readonly spent = new Map<Agent | undefined, number>();
  private current: Summary | undefined;
  private depth = 0;

  constructor(private readonly flow: FlowInterpreter) {}

  /** What is being computed is from now on not reused for a turn that differs in this part. */
  dependOn(part: TurnPart): void {
    if (this.current) this.current.uses |= BITS[part];
  }

  /** `held` is what a closure has captured, or the receiver of a method. */
  invoke(code: FlowCode, held: readonly FlowSet[], args: readonly FlowSet[]): PathResults {
    const calls = this.callsOf(code);
    let inputs = [...held, ...args];
    let key = this.keyOf(inputs);
    if (!calls.variants.has(key) && (calls.active >= MOST_NESTED || this.isTooMany(calls, inputs))) {
      const widened = (input: FlowSet, index: number): FlowSet =>
        calls.active >= MOST_NESTED
          ? this.joinedInput(calls, index, input)
          : input.isRelevant
            ? input
            : this.anyLike(input);
      inputs = inputs.map(widened);
      key = this.keyOf(inputs);
    }
    return this.resultsOf(calls, key, () =>
      new Invocation(this.flow, code).run(inputs.slice(0, held.length), inputs.slice(held.length)),
    );
  }

  /** The same for what a library does. `subject` tells it from other work. */
  memoized(subject: unknown, inputs: readonly FlowSet[], work: () => PathResults): PathResults {
    const calls = this.callsOf(subject);
    return calls.active < MOST_NESTED
      ? this.resultsOf(calls, this.keyOf(inputs), work)
      : this.flow.emit("", { kind: "open" }, this.flow.values.any);
  }

  /** Work in another turn, or in none, which the running one does not depend on. */
  detached<T>(work: () => T): T {
    const uses = this.current?.uses ?? 0;
    const result = work();
    if (this.current) this.current.uses = uses;
    return result;
  }

  private callsOf(subject: unknown): Calls {
    const own = remember(this.calls, this.flow.context.agent, () => new Map<unknown, Calls>());
    return remember(own, subject, () => new Calls());
  }

  private keyOf(inputs: readonly FlowSet[]): string {
    const { callback } = this.flow.context;
    let key = callback ? `${remember(this.callbacks, callback, () => this.callbacks.size)}` : "";
    for (const { id } of inputs) key += ` ${id}`;
    return key;
  }

  private isTooMany(calls: Calls, inputs: readonly FlowSet[]): boolean {
    return (
      !inputs.some(({ tokens }) => tokens.some((token) => isDispatched(token) || isDecisive(token))) &&
      ++calls.withoutMessage > MOST_SUMMARIES
    );
  }

  /** The declared type of the parameter then tells what it is. A left out argument and a receiver stay as they are. */
  private anyLike(input: FlowSet): FlowSet {
    const { values } = this.flow;
    return input === values.unit || input.only?.form.kind === "instance" ? input : values.any;
  }

  private variantOf(uses: number): number {
    const { sender = NOTHING, state } = this.flow.context.turn ?? {};
    return ((uses & BITS.sender ? sender.id : 0) * 2 ** 24 + (uses & BITS.state ? (state?.id ?? 0) : 0)) * 4 + uses;
  }

  private resultsOf(calls: Calls, key: string, run: () => PathResults): PathResults {
    const variants = remember(calls.variants, key, () => new Variants());
    if (variants.isActive) return this.recursive(variants);
    for (;;) {
      let known: Summary | undefined;
      for (let uses = 0; uses < 4 && !known; uses++)
        if (variants.kinds & (1 << uses)) known = variants.summaries.get(this.variantOf(uses));
      const summary = known ?? new Summary(this, calls, variants, this.flow.context, run);
      const { uses } = summary;
      this.flow.fixpoint.use(summary);
      // It may have turned out to depend on the turn that it was first made for.
      if (known && summary.uses !== uses) continue;
      if (this.current) this.current.uses |= summary.uses;
      return summary.results;
    }
  }

  compute(summary: Summary): true {
    const { current: caller, flow } = this;
    const { variants, context } = summary;
    flow.within(context, () => {
      const before = this.variantOf(summary.uses);
      this.current = summary;
      this.depth++;
      try {
        summary.results = this.isAffordable(context.agent)
          ? summary.run()
          : flow.emit("", { kind: "open" }, flow.values.any);
      } finally {
        this.current = caller;
        this.depth--;
      }
      if (variants.summaries.get(before) === summary) variants.summaries.delete(before);
      variants.kinds |= 1 << summary.uses;
      variants.summaries.set(this.variantOf(summary.uses), summary);
    });
    return true;
  }

  private isAffordable(agent: Agent | undefined): boolean {
    const spent = 1 + (this.spent.get(agent) ?? 0);
    this.spent.set(agent, spent);
    return spent <= this.flow.budget && this.depth <= DEEPEST;
  }

  noteResult({ variants: { recursion }, results }: Summary): void {
    if (recursion) this.flow.values.write(recursion, this.flow.collapsed(results).value);
  }

  /** Its effects are those of the call that is under way, so a path through it is not known to lack them. */
  private recursive(variants: Variants): PathResults {
    variants.recursion ??= new FlowCell();
    return [{ value: this.flow.values.read(variants.recursion), path: marked(Mark.doubtful) }];
  }

  private joinedInput({ joinedInputs }: Calls, index: number, input: FlowSet): FlowSet {
    joinedInputs[index] ??= new FlowCell();
    this.flow.values.write(joinedInputs[index], input);
    return joinedInputs[index].value;
  }
}
