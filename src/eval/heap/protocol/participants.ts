/** The actors of one path through a turn, by number. When it ends they are taken apart, and their journals become links. */

import { present } from "../../../support/errors.js";
import { spanKey } from "../../../support/location.js";
import { Actor, Envelope } from "../actor.js";
import { cloneOf, type Field, HeapObject } from "../heap.js";
import { NotIsolated } from "../signals.js";
import { type Places, widen } from "../widening.js";
import { type ActorKind, type Frozen, makeRemote } from "./forms.js";
import { type Family, isSeparable, type Journal, type JournalEntry, type Separable } from "./journal.js";
import type { Protocol } from "./protocol.js";
import type { ScriptLink } from "./scripts.js";
import { reachable, type Sharing } from "./sharing.js";
import type { TurnRequest } from "./turn-request.js";
import { isStartUp } from "./turn-request.js";

/** The root of an actor's form. `body` has its data, while all references to it lead to a hole. */
export class ActorSnapshot extends HeapObject<Family & { body: Actor; modules: ReadonlyMap<string, HeapObject> }> {
  readonly kind = "state";

  /** Its end would stop children, or lose stashed messages. */
  get hasDependents(): boolean {
    const { stash } = this.data.body.data as { stash?: readonly HeapObject[] };
    return this.data.hasChildren || (stash?.length ?? 0) > 0;
  }
}

/** An actor with what it has done. The start of a system has no actor. */
export interface Participant {
  readonly actor: Separable | undefined;
  readonly journal: Journal;
  readonly isUnstarted?: boolean;
}

interface NewActor {
  readonly actor: Separable;
  readonly family: Family;
}

export class Participants {
  private readonly numbers = new Map<HeapObject | undefined, number>();
  private readonly kinds = new Map<Actor, ActorKind>();
  /** Of those that have not stopped. */
  private readonly states = new Map<Actor, ActorSnapshot>();

  constructor(
    private readonly protocol: Protocol,
    private readonly sharing: Sharing,
    private readonly task: TurnRequest,
  ) {}

  add<T extends Actor | undefined>(actor: T): T {
    this.numbers.set(actor, this.numbers.size);
    return actor;
  }

  numberOf(object: HeapObject | undefined): number | undefined {
    return this.numbers.get(object);
  }

  isHidden(global: HeapObject): boolean {
    return this.numbers.get(undefined) === undefined && this.protocol.globals.get(global) === false;
  }

  children({ journal }: Participant): NewActor[] {
    const births = journal.data.entries.filter((entry) => entry[0] === "birth");
    return births.map(([, actor]) => {
      if (!isSeparable(actor)) throw new NotIsolated();
      const own = births.filter(([, , parent]) => parent === actor);
      const listed = this.protocol.has("children", actor.site) ? own.map(([, child]) => child) : [];
      const names = own.flatMap(([, , , name]) => name ?? []);
      return { actor: this.add(actor), family: { hasChildren: own.length > 0, listed, names } };
    });
  }

  /** The link for a whole turn. The first participant is the actor that moves, and the others are new. */
  finish(all: readonly Participant[]): ScriptLink {
    for (const { actor, journal, isUnstarted } of all) if (actor) this.separate(actor, journal.data, isUnstarted);
    const roots = this.rootsOf(all);
    const mover = all[0]?.actor;
    const own = mover && this.states.get(mover);
    for (const root of roots) if (root !== own) this.widen([root], this.placesFor(root), 0);
    if (own) this.widen([own], this.protocol.widening?.kept, 0);
    this.sharing.divide(this.piecesOf(roots));
    const byActor = new Map<Actor | undefined, Participant>(all.map((participant) => [participant.actor, participant]));
    const linkOf = (actor: Actor | undefined): ScriptLink => {
      const participant = present(byActor.get(actor));
      return this.stepsOf(participant, linkOf).reduceRight(
        (link, step) => step(link),
        this.restOf(actor, participant.isUnstarted),
      );
    };
    return linkOf(present(all[0]).actor);
  }

  /** For a turn that goes on with what it `holds`. Its new actors have not started. Returns what makes the link up to here. */
  interrupt(participant: Participant, holds: () => Set<HeapObject>): (next: ScriptLink) => ScriptLink {
    const { actor } = participant;
    for (const one of this.children(participant)) this.separate(one.actor, one.family, true);
    const [held, data] = [holds(), actor?.data];
    if (actor) makeRemote(actor, actor.name);
    const roots = this.rootsOf([participant]);
    const pieces = this.piecesOf(roots);
    this.sharing.divide([...pieces, held]);
    this.sharing.guard([]);
    for (const [index, root] of roots.entries()) {
      const given = [...present(pieces[index])].filter((object) => !held.has(object));
      this.widen(given, this.placesFor(root), Number.POSITIVE_INFINITY);
    }
    const steps = this.stepsOf(participant, (child) => this.restOf(child, true));
    this.states.clear();
    if (actor) Object.assign(actor, { data, isRemote: false });
    return (next) => steps.reduceRight((link, step) => step(link), next);
  }

  private separate(actor: Separable, { hasChildren, listed, names }: Family, isUnstarted = false): void {
    const { runtime } = this.protocol;
    const { world } = runtime;
    const kind = this.protocol.kindOf(actor);
    if (actor.data.life === "evicted") throw new NotIsolated();
    if (actor.isLive) {
      if (!actor.separate(isUnstarted || this.protocol.has("origin", actor.site))) throw new NotIsolated();
      const body = cloneOf(actor, { ...actor.data, name: kind.name });
      const { modules } = world.data;
      // Nothing imports the script, unless it imports a module of the run itself.
      const shared = runtime.host.semantics.entryPoint !== "script" || modules.size > 1 ? modules : new Map();
      this.states.set(
        actor,
        new ActorSnapshot(runtime, { hasChildren, listed, names, body, modules: new Map(shared) }),
      );
    }
    for (const list of ["actors", "runQueue"] as const) world.remove(list, actor);
    this.kinds.set(actor, kind);
    makeRemote(actor, kind.name);
  }

  private get globals(): HeapObject[] {
    return this.protocol.runtime.heap.dirty.filter((object) => this.protocol.globals.get(object));
  }

  /** The states and the messages that come of these participants. */
  private rootsOf(all: readonly Participant[]): HeapObject[] {
    const { protocol } = this;
    const entries = all.flatMap(({ journal }) => journal.data.entries);
    const envelopes = entries.flatMap((entry) => (entry[0] === "send" ? entry[2] : []));
    // A handler seldom asks for the sender, and without it many messages are one.
    for (const entry of entries) {
      if (entry[0] !== "send" || !entry[1].demandsSender) continue;
      const { sender, site } = entry[2].data;
      if (sender instanceof Actor && !protocol.has("sender", site)) entry[2].edit().sender = false;
    }
    const roots = [...this.states.values(), ...envelopes];
    const bodies = new Set<HeapObject>([...this.states.values()].map(({ data }) => data.body));
    // What is above the actors at the top is no actor of the search.
    for (const object of reachable([roots, this.globalData])) {
      if (!(object instanceof Actor) || object.isRemote || bodies.has(object)) continue;
      if (!isSeparable(object)) throw new NotIsolated();
      makeRemote(object, object.name);
    }
    return roots;
  }

  private get globalData(): Field {
    return this.globals.map(({ data }) => Object.values(data));
  }

  private piecesOf(roots: readonly HeapObject[]): Set<HeapObject>[] {
    const pieces = roots.map((root) => reachable(root instanceof ActorSnapshot ? [root, this.globalData] : root));
    this.protocol.runtime.budget.spend(pieces.reduce((sum, { size }) => sum + 4 * size, 0));
    return pieces;
  }

  /** Of a message, or of the state of a new actor. */
  private placesFor(root: HeapObject): Places | undefined {
    const { protocol, task } = this;
    const isBlurred = root instanceof Envelope && task.blurred?.has(spanKey(root.data.site.span));
    return isBlurred ? protocol.blur() : protocol.widening?.given;
  }

  /** Widens the objects, and what they reach that has a serial of `from` or more. */
  private widen(objects: readonly HeapObject[], places: Places | undefined, from: number): void {
    const { runtime } = this.protocol;
    const { data } = runtime.world;
    const { actors } = data;
    data.actors = [];
    if (places) widen(runtime, places, [], objects, from);
    data.actors = actors;
    if (data.listeners.length > 0) throw new NotIsolated();
  }

  private freeze(root: HeapObject, globals: readonly HeapObject[]): Frozen<number> {
    const { form, names } = this.protocol.forms.freeze(root, globals, this.sharing.marks, (one) =>
      this.numbers.has(one),
    );
    return { form, names: names.map((name) => present(this.numbers.get(name))) };
  }

  private restOf(actor: Actor | undefined, isUnstarted = false): ScriptLink {
    const { scripts } = this.protocol;
    const self = present(this.numbers.get(actor));
    const state = actor && this.states.get(actor);
    if (!state) return scripts.stop(self);
    const { form, names } = this.freeze(state, this.globals);
    const isOpen = (state.data.body as Separable).takesOutside;
    this.protocol.isOpen ||= isOpen;
    return scripts.rest(self, isUnstarted ? "unstarted" : isOpen ? "open" : "rest", form, names);
  }

  private stepsOf(
    { actor, journal }: Participant,
    startOf: (child: Actor) => ScriptLink,
  ): ((next: ScriptLink) => ScriptLink)[] {
    const self = present(this.numbers.get(actor));
    return journal.data.entries.flatMap((entry) => this.stepOf(self, entry, startOf));
  }

  private stepOf(
    self: number,
    entry: JournalEntry,
    startOf: (child: Actor) => ScriptLink,
  ): ((next: ScriptLink) => ScriptLink)[] {
    const { protocol } = this;
    const { scripts, runtime } = protocol;
    const [, other] = entry;
    const number = this.numbers.get(other);
    if (number === undefined || !isSeparable(other)) throw new NotIsolated();
    const kind = this.kinds.get(other) ?? protocol.kindOf(other);
    if (entry[0] === "birth") {
      const start = startOf(other);
      if (entry[2]) protocol.stops.noteChild(kind, entry[2].site);
      return [(next) => scripts.create(self, kind, start, next, isStartUp(this.task))];
    }
    if (entry[0] !== "send") {
      const messageType = entry[0] === "stop" ? protocol.stopSignal : protocol.pingSignal;
      const copies = entry[0] === "stop" ? protocol.stops.copiesFor(kind) : 1;
      return Array.from(
        { length: copies },
        () => (next: ScriptLink) => scripts.send(self, messageType, [number], next),
      );
    }
    const sent: Envelope = entry[2];
    const { form, names } = this.freeze(sent, []);
    const messageType = protocol.messageTypeOf(form, other.misses(runtime, sent));
    return [(next) => scripts.send(self, messageType, [number, ...names], next)];
  }
}
