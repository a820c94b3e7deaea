/** The actors of one path through a turn, by number. When it ends they are taken apart, and their journals become links. */

import { present } from "../../../support/errors.js";
import { spanKey } from "../../../support/location.js";
import { Actor, Envelope } from "../actor.js";
import { Ask } from "../asks.js";
import { cloneOf, type Field, HeapObject, type Value } from "../heap.js";
import { NotIsolated } from "../signals.js";
import { type Places, widen } from "../widening.js";
import { type Effect, sendsIn } from "./effects.js";
import { type ActorKind, type Frozen, makeRemote } from "./forms.js";
import { isSeparable, type Journal, type Separable, type Ties, tiesOf, UNTIED } from "./journal.js";
import { Linker } from "./linker.js";
import type { Protocol } from "./protocol.js";
import { accountForAsks } from "./requests.js";
import type { ScriptLink } from "./scripts.js";
import { reachable, type Sharing } from "./sharing.js";
import type { TurnRequest } from "./turn-request.js";
import { isStartUp } from "./turn-request.js";

/** The root of an actor's form. `body` has its data, while all references to it lead to a hole. */
export class ActorSnapshot extends HeapObject<Ties & { body: Actor; modules: ReadonlyMap<string, HeapObject> }> {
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
  readonly effects: Effect[];
  readonly isUnstarted?: boolean;
}

interface NewActor {
  readonly actor: Separable;
  readonly ties: Ties;
}

export class Participants {
  /** The actor whose end the turn hears of, if the notice does not say which of its kind that is. */
  unnamed: Actor | undefined;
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

  children({ data: { entries } }: Journal): NewActor[] {
    const births = entries.filter((entry) => entry[0] === "birth");
    const watches = entries.filter((entry) => entry[0] === "watch");
    return births.map(([, actor]) => {
      if (!isSeparable(actor)) throw new NotIsolated();
      const own = births.filter(([, , parent]) => parent === actor);
      const listed = this.protocol.has("children", actor.site) ? own.map(([, child]) => child) : [];
      const names = own.flatMap(([, , , name]) => name ?? []);
      const notices = watches.flatMap(([, target, notice]) => (target === actor ? notice : [])).slice(-1);
      return { actor: this.add(actor), ties: { ...UNTIED, hasChildren: own.length > 0, listed, names, notices } };
    });
  }

  /** The link for a whole turn. The first participant is the actor that moves, and the others are new. */
  finish(all: readonly Participant[]): ScriptLink {
    for (const { actor, journal, isUnstarted } of all) if (actor) this.separate(actor, journal.data, isUnstarted);
    const roots = this.rootsOf(all.flatMap(({ effects }) => effects));
    const mover = all[0]?.actor;
    const own = mover && this.states.get(mover);
    const given = roots.filter((root) => root !== own);
    const before = this.protocol.widening?.given.version;
    for (const root of given) this.widen([root], this.placesFor(root), 0);
    // What came before a place was widened would not be seen to be like the rest.
    if (before !== this.protocol.widening?.given.version)
      for (const root of given) this.widen([root], this.placesFor(root), 0);
    if (own) this.widen([own], this.protocol.widening?.kept, 0);
    this.sharing.divide(this.piecesOf(roots));
    const byActor = new Map<Actor | undefined, Participant>(all.map((participant) => [participant.actor, participant]));
    const linkOf = (actor: Actor | undefined): ScriptLink => {
      const { effects, isUnstarted } = present(byActor.get(actor));
      return linker.link(present(this.numbers.get(actor)), effects)(this.restOf(actor, isUnstarted));
    };
    const linker = this.linker(linkOf);
    return linkOf(present(all[0]).actor);
  }

  /** For a turn that goes on with what it `holds`. Its new actors have not started. Returns what makes the link up to here. */
  interrupt(participant: Participant, holds: () => Set<HeapObject>): (next: ScriptLink) => ScriptLink {
    const { actor, journal, effects } = participant;
    for (const one of this.children(journal)) this.separate(one.actor, one.ties, true);
    const [held, data] = [holds(), actor?.data];
    accountForAsks(this.protocol.runtime, [participant], held);
    if (actor) makeRemote(actor, actor.name);
    const roots = this.rootsOf(effects);
    const pieces = this.piecesOf(roots);
    this.sharing.divide([...pieces, held]);
    this.sharing.guard([]);
    for (const [index, root] of roots.entries()) {
      const given = [...present(pieces[index])].filter((object) => !held.has(object));
      this.widen(given, this.placesFor(root), Number.POSITIVE_INFINITY);
    }
    const build = this.linker((child) => this.restOf(child, true)).link(present(this.numbers.get(actor)), effects);
    this.states.clear();
    if (actor) Object.assign(actor, { data, isRemote: false });
    return build;
  }

  private separate(actor: Separable, ties: Ties, isUnstarted = false): void {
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
      this.states.set(actor, new ActorSnapshot(runtime, { ...tiesOf(ties), body, modules: new Map(shared) }));
    }
    for (const list of ["actors", "runQueue"] as const) world.remove(list, actor);
    this.kinds.set(actor, kind);
    makeRemote(actor, kind.name);
  }

  private get globals(): HeapObject[] {
    return this.protocol.runtime.heap.dirty.filter((object) => this.protocol.globals.get(object));
  }

  /** The states, and the messages of these effects. */
  private rootsOf(effects: readonly Effect[]): HeapObject[] {
    const { protocol } = this;
    const sends = sendsIn(effects);
    // A handler seldom asks for the sender, and without it many messages are one.
    for (const { to, payload, traits } of sends) {
      if (traits.role !== "message" || !to?.demandsSender || !(payload instanceof Envelope)) continue;
      const { sender, site } = payload.data;
      if (sender instanceof Actor && !protocol.has("sender", site)) payload.edit().sender = false;
    }
    const roots = [...this.states.values(), ...sends.flatMap(({ payload }) => payload ?? [])];
    const bodies = new Set<HeapObject>([...this.states.values()].map(({ data }) => data.body));
    // What is above the actors at the top is no actor of the search.
    for (const object of reachable([roots, this.globalData])) {
      this.checkNamed(object);
      protocol.hasAsks ||= object instanceof Ask;
      // A thread that has ended is only a name.
      if (!(object instanceof Actor) || object.isRemote || bodies.has(object) || (object.work && !object.isLive))
        continue;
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

  private freeze(root: HeapObject, globals: readonly HeapObject[], unnamed?: Value): Frozen<number> {
    const { form, names } = this.protocol.forms.freeze(
      root,
      globals,
      this.sharing.marks,
      (one) => this.numbers.has(one) && one !== unnamed,
    );
    return { form, names: names.map((name) => present(this.numbers.get(name))) };
  }

  private restOf(actor: Actor | undefined, isUnstarted = false): ScriptLink {
    const { protocol } = this;
    const self = present(this.numbers.get(actor));
    const state = actor && this.states.get(actor);
    if (!state) return protocol.scripts.stop(self, actor !== undefined && protocol.has("remains", actor.site));
    const { form, names } = this.freeze(state, this.globals);
    const { takesOutside, isWaiting } = state.data.body as Separable;
    if (isWaiting && !protocol.has("waits", actor.site)) protocol.demand("waits", actor.site);
    protocol.isOpen ||= takesOutside;
    const kind = isUnstarted ? "unstarted" : isWaiting ? "waiting" : takesOutside ? "open" : "rest";
    return protocol.scripts.rest(self, kind, form, names);
  }

  private linker(startOf: (child: Actor) => ScriptLink): Linker {
    return new Linker(this.protocol, isStartUp(this.task), {
      startOf,
      numberOf: (actor) => {
        this.checkNamed(actor);
        const number = this.numbers.get(actor);
        if (number === undefined || !isSeparable(actor)) throw new NotIsolated();
        return number;
      },
      kindOf: (actor) => this.kinds.get(actor) ?? this.protocol.kindOf(actor as Separable),
      freeze: (payload, unnamed) => this.freeze(payload, [], unnamed),
    });
  }

  private checkNamed(actor: HeapObject | undefined): void {
    if (actor && actor === this.unnamed) this.protocol.demand("subject", actor.site);
  }
}
