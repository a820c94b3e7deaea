/** One macrostep of a machine: an event, and all the eventless transitions and raised events that follow from it. */

import { createEnvelope, type Envelope } from "../../eval/heap/actor.js";
import type { Site, Value } from "../../eval/heap/heap.js";
import { LoopDetector } from "../../eval/heap/loop-detector.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Halt } from "../../eval/heap/signals.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { isFunction, object, Plain, Queue } from "../../eval/heap/values.js";
import type { Loop } from "../../model/alarms.js";
import { Actions } from "./actions.js";
import type { XActor } from "./actor.js";
import type { Chart, StateNode, Transition } from "./chart.js";
import { EntrySet, exitSet, initialNodes, isComplete, normalize, withoutConflicts } from "./configurations.js";
import { evaluate, selectEventless, selectTransitions } from "./guards.js";
import type { XSnapshot } from "./snapshot.js";
import { checkHandled, isMistyped } from "./unhandled.js";

export function systemEvent(runtime: Runtime, type: string, fields: Record<string, Value> = {}): Envelope {
  return createEnvelope(runtime, { message: object(runtime, { type, ...fields }), tag: type, origin: "system" });
}

/** Reports a loop that never yields, at the last of its sends and raises, with the others beside it. */
export function reportLoop(runtime: Runtime, actor: XActor, sites: readonly Site[], loop: Loop, isSure = true): void {
  const [first = actor.site, ...others] = [...new Set(sites)].sort((a, b) => a.span.line - b.span.line);
  runtime.tell(first, () => ({ kind: "fail", step: "goes round this loop for ever", ends: true }), actor);
  runtime.alarm({
    kind: "loop",
    location: first.span,
    actor: actor.creation,
    others: others.map(({ span }) => span),
    ...loop,
  });
  if (isSure) throw new Halt("ends");
}

/** How many of the last rounds of a loop are sure to be inside its cycle. */
export const CYCLE = 6;

export class Macrostep {
  readonly queue: Queue<Envelope>;
  /** The last microstep has made a new snapshot, so the eventless transitions are tried again. */
  changed = false;
  /** The raises and the eventless transitions of each round. */
  readonly raised: Site[] = [];
  private readonly chart: Chart;
  private readonly actions = new Actions(this);

  constructor(
    readonly runtime: Runtime,
    readonly actor: XActor,
    readonly snapshot: XSnapshot,
    public event: Value,
  ) {
    this.queue = new Queue(runtime);
    this.chart = snapshot.data.logic.data.chart as Chart;
  }

  value(index: number): Value {
    return this.snapshot.data.logic.data.values[index];
  }

  begin(input: Value): void {
    const { runtime, snapshot, chart } = this;
    const { root } = chart;
    const context = this.value(chart.context);
    if (isFunction(context)) this.actions.initialize(context, input);
    else snapshot.edit().context = context || object(runtime);
    const start = {
      source: root,
      site: root.site,
      descriptor: "",
      targets: initialNodes(root),
      reenter: true,
      guard: undefined,
      actions: [],
    };
    this.enter([start], true);
    this.settle();
  }

  handle(envelope: Envelope): void {
    const { snapshot } = this;
    const { tag, site } = envelope.data;
    // The library calls a method of strings on the type of every event that is sent, but not of one that is raised.
    if (isMistyped(envelope)) this.runtime.fail("TypeError", `the type of this event is ${tag}, not a string`, site);
    const transitions = this.select(envelope);
    if (transitions.length === 0 && envelope.name.startsWith("xstate.error.actor")) {
      this.actions.stopChildren();
      const { message } = envelope.data;
      Object.assign(snapshot.edit(), {
        status: "error",
        error: message instanceof Plain ? message.data.properties.get("error") : undefined,
      });
      return;
    }
    this.microstep(transitions);
    this.settle();
  }

  stop(): void {
    this.actions.stopChildren();
    this.snapshot.edit().status = "stopped";
  }

  private select(envelope: Envelope): Transition[] {
    const { runtime, snapshot } = this;
    const { message, tag } = envelope.data;
    this.event = message;
    // A raised event of unknown type is as good as one from outside, a moment later.
    if (tag instanceof Unknown) this.actor.escape(runtime);
    checkHandled(runtime, this.actor, snapshot, envelope);
    return tag instanceof Unknown ? [] : selectTransitions(runtime, snapshot, message, String(tag));
  }

  private settle(): void {
    const { runtime, snapshot, queue, actor, chart } = this;
    const detector = new LoopDetector(runtime);
    const rounds: Site[][] = [];
    for (let retries = true; snapshot.data.status === "active"; ) {
      const variables = [this.event, retries];
      const isEndless = detector.repeats(
        variables,
        queue.data.items,
        () => `${snapshot.where} ${retries} ${queue.kinds()}`,
      );
      this.event = variables[0];
      const isSure = isEndless || rounds.length >= chart.maxIterations;
      if (isSure || detector.isSuspect) {
        reportLoop(runtime, actor, rounds.slice(-CYCLE).flat(), { cause: "step", state: snapshot.where }, isSure);
      }
      const eventless: Transition[] = retries ? selectEventless(runtime, snapshot, this.event) : [];
      runtime.path.hasPeeked ||= queue.length > 0;
      const envelope = eventless.length > 0 ? undefined : queue.shift();
      if (eventless.length === 0 && !envelope) break;
      this.changed = false;
      this.microstep(envelope ? this.select(envelope) : eventless);
      rounds.push([...this.raised.splice(0), ...eventless.map(({ site }) => site)]);
      retries = envelope !== undefined || this.changed;
    }
    if (snapshot.data.status !== "active") this.actions.stopChildren();
    snapshot.edit().nodes = normalize(snapshot.data.nodes);
  }

  private microstep(selected: readonly Transition[]): void {
    if (selected.length === 0) return;
    const { snapshot, actions } = this;
    const { nodes, history } = snapshot.data;
    const transitions = withoutConflicts(selected, nodes, history);
    const leaving = exitSet(transitions, nodes, history);
    this.runtime.budget.spend(10 + 4 * nodes.length);
    for (const node of leaving) {
      for (const child of node.children.values()) {
        if (child.type !== "history") continue;
        const kept = nodes.filter((one) => (child.deep ? one.isLeaf && one.isInside(node) : one.parent === node));
        snapshot.edit().history = new Map(
          [...snapshot.data.history, [child.id, kept.sort((a, b) => a.order - b.order)] as const].sort(([a], [b]) =>
            a < b ? -1 : 1,
          ),
        );
        this.changed = true;
      }
    }
    for (const node of leaving) actions.leave(node);
    for (const { actions: own, site } of transitions) actions.runAll(own, site);
    this.enter(transitions, false, leaving);
  }

  /** Guards see the states as they were until the microstep ends, so the new ones are set last. */
  private enter(transitions: readonly Transition[], isInitial: boolean, left: readonly StateNode[] = []): void {
    const { runtime, snapshot, actions, queue, chart } = this;
    const before = snapshot.data.nodes;
    const active = before.filter((node) => !left.includes(node));
    const { nodes, byDefault } = new EntrySet(transitions, snapshot.data.history);
    if (isInitial) byDefault.add(chart.root);
    const completed = new Set<StateNode>();
    const outputOf = (node: StateNode, event = this.event): Value =>
      node.output === undefined
        ? undefined
        : evaluate(runtime, this.value(node.output), () => [
            object(runtime, { context: snapshot.data.context, event, self: this.actor }),
          ]);
    const done = (node: StateNode, output?: Value): Envelope =>
      systemEvent(runtime, `xstate.done.state.${node.id}`, { output });
    for (const node of [...nodes].sort((a, b) => a.order - b.order)) {
      if (!active.includes(node)) active.push(node);
      actions.arrive(node, byDefault.has(node));
      if (node.type !== "final") continue;
      const { parent } = node;
      let above = parent?.type === "parallel" ? parent : parent?.parent;
      let last = above ?? node;
      runtime.at = node.site;
      if (parent?.type === "compound") queue.push(done(parent, outputOf(node)));
      for (; above?.type === "parallel" && !completed.has(above) && isComplete(above, active); above = above.parent) {
        completed.add(above);
        queue.push(done(above));
        last = above;
      }
      if (above) continue;
      const output =
        chart.root.output === undefined
          ? undefined
          : outputOf(chart.root, done(last, last.parent && outputOf(last)).data.message);
      Object.assign(snapshot.edit(), { status: "done", output });
    }
    if (snapshot.data.status === "done")
      for (const node of active.toSorted((a, b) => b.order - a.order)) actions.leave(node, false);
    if (active.length === before.length && active.every((node) => before.includes(node))) return;
    snapshot.edit().nodes = active;
    this.changed = true;
  }
}
