/**
 * Where actors are taken apart, a turn runs with no other actor present. What it does to them goes into a journal, and
 * whatever else it wants of them shows that they cannot be taken apart.
 */
import { type Actor, Envelope } from "../actor.js";
import { type Data, HeapObject, type Site, type Value } from "../heap.js";
import type { Activation } from "../path.js";
import type { Future } from "../promises.js";
import type { Runtime } from "../runtime.js";
import { NotIsolated } from "../signals.js";
import type { Timer } from "../timers.js";
import { Model } from "../values.js";

/** An actor of a library that can be taken apart. */
export interface Separable extends Actor {
  /** The fields that others may read. They hold no objects, and say nothing of its state. */
  readonly facade: Data;
  readonly takesOutside: boolean;
  readonly parent: Actor | undefined;
  /** It takes no message for now, since it waits in a turn or for its supervisor. */
  readonly isWaiting?: boolean;
  /** It has nothing to do before its next message. */
  readonly isReady?: boolean;
  /** Forgets its name, and unless it `restarts`, what it was made from. Returns false if it depends on another actor. */
  separate(restarts: boolean): boolean;
  begin(runtime: Runtime, envelope: Envelope): void;
  /** Takes the notice that an actor has ended. Returns false if it watches that no more. */
  notice?(runtime: Runtime, envelope: Envelope): boolean;
  /** Takes the failure of a child, or the order of its parent. */
  signal?(envelope: Envelope): void;
  /** Stops it at once. With `atShutdown`, its whole system ends. */
  halt(runtime: Runtime, atShutdown: boolean): void;
}

export function isSeparable(actor: Value): actor is Separable {
  return actor instanceof HeapObject && "facade" in actor;
}

/** What is left out until some turn asks for it, by the place of a send or of a create. */
export type Need =
  /** Of a message. */
  | "sender"
  /** An actor's lists of its children, and of those that it watches. */
  | "children"
  | "watches"
  /** What it was made from, and a step of its own for its start. */
  | "origin"
  | "start"
  /** Its name in the notices of its end, and in the states of others while it is counted. */
  | "subject"
  | "names"
  /** What is left of it after its end, to answer a watch. */
  | "remains"
  /** Timers that fire while it waits in a turn, and a ping for its parent from the turns of its timers. */
  | "waits"
  | "pings";

/** What an actor sends to a watcher when it ends. */
export class Notice extends HeapObject<{ watcher: Actor; envelope: Envelope }> {
  readonly kind = "notice";
}

export type JournalEntry =
  | readonly [kind: "send" | "supervision", receiver: Actor, envelope: Envelope]
  | readonly [kind: "birth", child: Actor, parent: Actor | undefined, name: string | undefined]
  | readonly [kind: "stop" | "late-stop" | "task", actor: Actor]
  | readonly [kind: "requeue", actor: Actor, envelopes: readonly Envelope[]]
  | readonly [kind: "watch", target: Actor, notice: Notice]
  | readonly [kind: "reply", home: Actor, key: string, outcome: HeapObject]
  | readonly [kind: "timer", timer: Timer]
  | readonly [kind: "cancel", timer: Timer, held: readonly Value[]];

/** What an actor has to do with others, from one turn to the next. */
export type Ties = {
  /** The children that it has ever had. They are `listed` only where that is needed. */
  hasChildren: boolean;
  listed: readonly Actor[];
  names: readonly string[];
  notices: readonly Notice[];
  /** By their keys: the timers that it can cancel, and the futures that wait for a reply. */
  timers: ReadonlyMap<string, Timer>;
  futures: ReadonlyMap<string, Future>;
};

export const CHILDLESS = { hasChildren: false, listed: [], names: [] };
export const UNTIED: Ties = { ...CHILDLESS, notices: [], timers: new Map(), futures: new Map() };

export function tiesOf({ hasChildren, listed, names, notices, timers, futures }: Ties): Ties {
  return { hasChildren, listed, names, notices, timers, futures };
}

/** What a journal asks of the search. */
export interface TurnRecorder {
  has(need: Need, site: Site): boolean;
  /** Starts the search again, with that in its states. */
  demand(need: Need, site: Site): never;
  /** A loop that has done something to others begins a round. */
  pause(activation: Activation, point: number, variables: Value[], widen: () => void): void;
  /** Whether the two may be copies of one object. */
  mayBeOne(a: Value, b: Value): boolean;
  /** The path may still show a fault, but the search proves nothing any more. */
  doubt(): void;
  /** An actor from this place ends, with children that it has not listed. */
  cascade(site: Site): void;
  /** Others may run now, so they may see what they have been given both before and after a later write. */
  publish(): void;
  /** The system is told to end. */
  close(): void;
  /** An actor from this place handles a further message in the same turn. */
  goOn(site: Site): void;
  /** An actor from one place asks one from the other, and may wait for the reply in its turn. */
  noteAsk(asker: Site, target: Site): void;
}

/** `node` is the place in the turn's script that its entries come after. */
export class Journal extends HeapObject<Ties & { node: number; entries: JournalEntry[] }> {
  readonly kind = "journal";

  /** Without an actor, it is that of the start of the system, or of a thread or a timer that `isTask`. */
  constructor(
    runtime: Runtime,
    readonly recorder: TurnRecorder,
    readonly actor: Actor | undefined,
    ties: Ties,
    readonly isTask = false,
  ) {
    super(runtime, { ...tiesOf(ties), node: 0, entries: [] });
  }

  note(entry: JournalEntry): void {
    this.edit().entries.push(entry);
  }

  need(need: Need, { site }: Actor): void {
    if (!this.recorder.has(need, site)) this.recorder.demand(need, site);
  }

  /** Whether it is created among these entries. */
  isNew(actor: Actor): boolean {
    return this.data.entries.findLast(([kind, child]) => kind === "birth" && child === actor) !== undefined;
  }

  /** Returns whether the watcher has to list it. There is no need if it is the first watch of a new actor. */
  watch(runtime: Runtime, watcher: Actor, target: Actor, { data }: Envelope): boolean {
    if (watcher !== this.actor) throw new NotIsolated();
    const last = this.data.entries.findLast(
      ([kind, other]) => other === target && (kind === "birth" || kind === "watch"),
    );
    if (last?.[0] !== "birth") this.need("watches", watcher);
    this.note(["watch", target, new Notice(runtime, { watcher, envelope: new Envelope(runtime, { ...data }) })]);
    return this.recorder.has("watches", watcher.site);
  }

  noticesFor(watcher: Actor): Envelope[] {
    return this.data.notices.flatMap(({ data }) => (data.watcher === watcher ? data.envelope : []));
  }

  post(receiver: Actor, envelope: Envelope): void {
    this.edit().entries.push(["send", receiver, envelope]);
  }

  /** Without a parent, it is at the top. Only the start may give names there, since others cannot know which are free. */
  adopt(child: Actor, parent: Actor | undefined, given: Value): void {
    const name = typeof given === "string" ? given : undefined;
    const { names, entries, listed } = this.data;
    const isOwn = parent === this.actor;
    const taken = isOwn ? names : entries.map((entry) => entry[0] === "birth" && entry[2] === parent && entry[3]);
    if (name !== undefined && (taken.includes(name) || (!isOwn && !parent))) throw new NotIsolated();
    if (!isOwn && parent?.isRemote) throw new NotIsolated();
    this.edit().entries.push(["birth", child, parent, name]);
    if (!isOwn) return;
    Object.assign(this.edit(), {
      hasChildren: true,
      listed: parent && this.recorder.has("children", parent.site) ? [...listed, child] : listed,
      names: name === undefined ? names : [...names, name],
    });
  }

  /** Takes the stop of another actor. Returns false if it is the actor's own. */
  stops(actor: Actor): boolean {
    if (actor !== this.actor) this.edit().entries.push(["stop", actor]);
    return actor !== this.actor;
  }

  /** Those that have stopped are among them. */
  get children(): readonly Actor[] {
    const { actor, recorder, data } = this;
    if (actor && data.hasChildren && data.listed.length === 0) recorder.demand("children", actor.site);
    return data.listed;
  }

  /** If the actor `ends` too, they need not be known: it is enough that no message waits for one. */
  stopChildren(ends: boolean): void {
    const { actor, recorder, data } = this;
    if (ends && actor && data.hasChildren && !recorder.has("children", actor.site)) recorder.cascade(actor.site);
    else for (const child of this.children) this.stops(child);
    Object.assign(this.edit(), CHILDLESS);
  }

  /** Which children are alive depends on them, unless there are none. */
  knowsFamily(actor: Value): boolean {
    return actor === this.actor && !this.data.hasChildren;
  }

  checkFamily(actor: Value): void {
    if (!this.knowsFamily(actor)) throw new NotIsolated();
  }

  /** For a test of identity. */
  checkDistinct(a: Value, b: Value): void {
    if (a !== b && this.recorder.mayBeOne(a, b)) throw new NotIsolated();
  }
}

/** Stands for a list of children that a handler is given, and may not use. */
export class Unlisted extends Model {
  readonly kind = "unlisted";

  member(): Value {
    throw new NotIsolated();
  }

  override get isLive(): boolean {
    return true;
  }

  override escape(): void {
    throw new NotIsolated();
  }
}
