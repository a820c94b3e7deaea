import { exactMailbox } from "../../mailboxes/exact.js";
import type { Alarm } from "../../model/alarms.js";
import type { Budget } from "../../model/budget.js";
import type { ActorSite, ProgramPoint } from "../../model/sites.js";
import type { Stepper } from "../../model/stepping.js";
import { Inapplicable, type Sent } from "../../model/system.js";
import { remember } from "../../support/collections.js";
import type { Engine } from "../engine.js";
import { ComponentSpace } from "../product/component-space.js";
import type { ActorMove, Process } from "../product/components.js";
import type { Peak, Raised } from "../sightings.js";

/** The component of a slot whose actor does not exist yet, and a slot that never has one. */
const UNBORN = 0;
const NOBODY = -1;
/** Past these, two actors at a time say too little of the system to keep it finite. */
const LONGEST_MAILBOX = 10;
const MOST_COMPONENTS = 20_000;
const NO_RECORDS = new Int32Array();
/**
 * An actor counts by its component and a *note*, as the number `component * NOTES + note`. After a turn that does nothing
 * to others, the note says whom its message named. So it is still known which of two replies has come, where the actor
 * itself has forgotten.
 */
const NOTES = 1024;

/** What one actor can be beside each state of another. */
type Relation = Map<number, Set<number>>;

/** What the search knows of one slot. */
interface Node {
  readonly slot: number;
  readonly relations: Map<Node, Relation>;
  /** By component: what it becomes by the moves of each neighbor. */
  readonly arrivals: Map<number, Map<Node, Set<number>>>;
}

/**
 * Keeps the states of two *neighbors* at a time: actors of which one creates the other, or sends to it. A move of one is
 * applied to all its pairs. What that does to a neighbor is applied to that neighbor's other pairs too, wherever it has
 * the same component. So each pair of each real state is found, at a cost that grows with the number of neighbors and not
 * with their product. A pair has no path to it, so this search has no sightings.
 */
export class PairSearch implements Engine {
  readonly alarms = new Map<string, Raised>();
  stateCount = 0;
  readonly transientCount = 0;
  transitionCount = 0;
  private readonly space: ComponentSpace;
  private readonly budget: Budget;
  private readonly main: Process;
  private readonly sizes = new Map<ActorSite, Peak>();
  /** By slot. A move to one that is no neighbor yet waits for the next round, which starts over with it. */
  private readonly neighbors = new Map<number, Set<number>>();
  private hasNewNeighbors = false;
  private nodes = new Map<number, Node>();
  private queue: [Node, number, Node, number][] = [];
  private cursor = 0;
  private readonly notes = new Map([["", 0]]);
  private readonly notesByMove = new Map<ActorMove, number>();

  constructor(stepper: Stepper) {
    const { machine } = stepper;
    const mailbox = exactMailbox();
    this.budget = machine.budget;
    this.space = new ComponentSpace(stepper, () => mailbox, 0, undefined);
    this.main = this.space.withEmptyMailbox(machine.start());
    this.link(this.space.slot(this.main.local.self).index, NOBODY);
    this.begin();
  }

  get handled(): ReadonlySet<ProgramPoint> {
    return this.space.handled;
  }

  peaks(): ReadonlyMap<ActorSite, Peak> {
    return this.sizes;
  }

  queueSizeOf(site: ActorSite): number {
    return this.sizes.get(site)?.size ?? 0;
  }

  traffic(): Iterable<Sent> {
    return this.space.traffic();
  }

  run(): void {
    for (;;) {
      for (let pair = this.queue[this.cursor]; pair; pair = this.queue[++this.cursor]) {
        const [first, own, second, other] = pair;
        this.budget.spend(10);
        this.expand(first, own, second, other);
        this.expand(second, other, first, own);
      }
      if (!this.hasNewNeighbors) return;
      this.begin();
    }
  }

  private link(a: number, b: number): void {
    remember(this.neighbors, a, () => new Set()).add(b);
    remember(this.neighbors, b, () => new Set()).add(a);
    this.hasNewNeighbors = true;
  }

  private begin(): void {
    const { main, space } = this;
    const firstOf = ({ slot }: Node): number => (slot === space.slot(main.local.self).index ? main.id * NOTES : UNBORN);
    this.budget.states -= this.stateCount;
    [this.nodes, this.queue, this.cursor, this.stateCount, this.hasNewNeighbors] = [new Map(), [], 0, 0, false];
    const links = [...this.neighbors].flatMap(([a, others]) =>
      [...others].map((b) => [this.nodeAt(a), this.nodeAt(b)] as const),
    );
    for (const [a, b] of links) a.relations.set(b, new Map());
    for (const [a, b] of links) this.add(a, firstOf(a), b, firstOf(b));
  }

  private nodeAt(slot: number): Node {
    return remember(this.nodes, slot, () => ({ slot, relations: new Map(), arrivals: new Map() }));
  }

  private add(first: Node, own: number, second: Node, other: number): void {
    this.transitionCount++;
    this.budget.charge(2);
    const known = remember(first.relations.get(second) as Relation, own, () => new Set<number>());
    if (known.has(other)) return;
    known.add(other);
    remember(second.relations.get(first) as Relation, other, () => new Set<number>()).add(own);
    this.queue.push([first, own, second, other]);
    this.stateCount++;
    this.budget.states++;
  }

  /** Follows all that can happen to `node` in this pair, but for the moves of its partner. */
  private expand(node: Node, own: number, partner: Node, other: number): void {
    for (const [sender, results] of node.arrivals.get(own) ?? [])
      if (sender !== partner) for (const result of results) this.add(node, result, partner, other);
    const component = this.space.components[Math.floor(own / NOTES)];
    if (component?.kind !== "process") return;
    if (this.space.components.length > MOST_COMPONENTS) throw new Inapplicable("its actors have too many states");
    for (const move of component.moves ?? this.space.movesOf(component, NO_RECORDS, 0)) {
      if (!this.hasNeighborsFor(node, move)) continue;
      const after = this.apply(move, partner.slot, other);
      if (after === undefined) continue;
      for (const alarm of move.alarms) this.raise(alarm);
      const moved = move.component * NOTES + (this.noteOf(move) ?? own % NOTES);
      this.add(node, this.apply(move, node.slot, moved) as number, partner, after);
      if (after !== other) this.arrive(partner, other, after, node);
    }
  }

  /** Nothing if the move takes no message. */
  private noteOf(move: ActorMove): number | undefined {
    const { notes, notesByMove } = this;
    const [first] = move.events;
    if (first?.kind !== "receive") return undefined;
    return remember(notesByMove, move, () => {
      const named = move.effects.length > 0 ? [] : this.space.stepper.machine.names.inMessage(first.message);
      return remember(notes, `${named.map(({ id }) => id)}`, () => (notes.size < NOTES ? notes.size : 0));
    });
  }

  private hasNeighborsFor({ slot, relations }: Node, { effects }: ActorMove): boolean {
    let hasAll = true;
    for (const { slot: target } of effects) {
      if (target.index === slot || relations.has(this.nodeAt(target.index))) continue;
      this.link(slot, target.index);
      hasAll = false;
    }
    return hasAll;
  }

  /** What the effects of a move make of the component in a slot. Nothing if no real state has both. */
  private apply({ effects }: ActorMove, slot: number, before: number): number | undefined {
    let id = Math.floor(before / NOTES);
    for (const effect of effects) {
      if (effect.slot.index !== slot) continue;
      if (effect.kind === "publish") throw new Inapplicable("its actors share records");
      if ((effect.kind === "create") !== (id === UNBORN)) return undefined;
      const { next, size, alarm } =
        effect.kind === "create"
          ? { next: effect.component, size: 0, alarm: undefined }
          : this.space.arrive(this.space.components[id] as Process, effect.message);
      const { local, mailbox } = next as Process;
      if (mailbox.size > LONGEST_MAILBOX) throw new Inapplicable("two actors at a time do not bound a mailbox");
      if (size > (this.sizes.get(local.self.site)?.size ?? -1))
        this.sizes.set(local.self.site, { size, at: undefined });
      if (alarm) this.raise(alarm);
      id = next.id;
    }
    return id * NOTES + (before % NOTES);
  }

  private arrive(node: Node, before: number, after: number, sender: Node): void {
    const bySender = remember(node.arrivals, before, () => new Map<Node, Set<number>>());
    const results = remember(bySender, sender, () => new Set<number>());
    if (results.has(after)) return;
    results.add(after);
    for (const [third, relation] of node.relations)
      if (third !== sender) for (const other of relation.get(before) ?? []) this.add(node, after, third, other);
  }

  private raise(alarm: Alarm): void {
    if (!this.alarms.has(alarm.key)) this.alarms.set(alarm.key, { alarm, sightings: [], count: 1 });
  }
}
