/**
 * A system whose actors share nothing that changes, seen as what each does with each message. A turn is run once for
 * each state and message, whoever has them, and is kept as a script.
 */
import { Widened } from "../../../model/widening.js";
import { remember } from "../../../support/collections.js";
import type { Envelope } from "../actor.js";
import { type HeapObject, Site } from "../heap.js";
import type { Routine } from "../link.js";
import type { EntryPoint } from "../moves.js";
import { ObservationLog } from "../observation-log.js";
import { Fork } from "../path.js";
import type { Runtime } from "../runtime.js";
import { NotIsolated, Restart } from "../signals.js";
import type { Places } from "../widening.js";
import { type ActorKind, cloneOf, type Form, Forms, makeRemote } from "./forms.js";
import type { Need, Separable } from "./journal.js";
import { Recording, type TurnRequest } from "./recording.js";
import { type ChoiceNode, type MessageType, Scripts } from "./scripts.js";
import { Stops } from "./stops.js";

/** The places of what an actor keeps, and of what it gives to others in messages and to new actors. */
export interface ProtocolPlaces {
  readonly kept: Places;
  readonly given: Places;
}

const MOST_PATHS = 600;

export class Protocol {
  readonly observations = new ObservationLog();
  readonly opaque = new Map<Routine, Set<Site>>();
  readonly forms: Forms;
  readonly scripts = new Scripts();
  readonly messageTypes: MessageType[] = [];
  /** The pinned objects that the start has written, and whether actors read them. */
  readonly globals = new Map<HeapObject, boolean>();
  readonly stops = new Stops(this);
  readonly stopSignal: MessageType;
  readonly pingSignal: MessageType;
  /** A loop of a turn may create any number of actors. */
  isEndless = false;
  /** Some path was not followed to its end. */
  isDoubtful = false;
  isOpen = false;
  /** The script of the system's start. */
  start: ChoiceNode | undefined;
  /** The places that have created when an actor started in a turn of its own, and those that have on a message. */
  private readonly births = { early: new Set<Site>(), late: new Set<Site>() };
  private stimulus: TurnRequest["stimulus"] = "start";
  private readonly needs = new Set<string>();
  private readonly kinds = new Map<string, ActorKind>();
  private readonly messageTypesByKey = new Map<string, MessageType>();
  private readonly turns = new Map<string, ChoiceNode>();

  constructor(
    readonly runtime: Runtime,
    readonly system: EntryPoint,
    readonly widening: ProtocolPlaces | undefined,
  ) {
    const signal = (tag: string): MessageType => {
      const messageType = {
        id: this.messageTypes.length,
        form: undefined,
        site: new Site(system.location),
        tag,
        isMissed: false,
      };
      return this.messageTypes[this.messageTypes.push(messageType) - 1] as MessageType;
    };
    this.forms = new Forms(runtime);
    [this.stopSignal, this.pingSignal] = [signal("stop"), signal("ping")];
  }

  has(need: Need, site: Site): boolean {
    return this.needs.has(`${need} ${site.uid}`);
  }

  demand(need: Need, site: Site): never {
    this.needs.add(`${need} ${site.uid}`);
    return this.restart();
  }

  /** The scripts so far are void, and so is the search that has asked for this one. */
  restart(): never {
    this.forget();
    throw new Widened();
  }

  /** Makes it run each turn again. */
  forget(): void {
    this.turns.clear();
  }

  /** The first name from a place is that of all its actors. */
  kindOf(actor: Separable): ActorKind {
    const { site } = actor;
    return remember(
      this.kinds,
      `${site.uid} ${this.runtime.keys.of([actor.kind, ...Object.values(actor.facade)])}`,
      () => {
        const name = [...this.kinds.values()].find((kind) => kind.site === site)?.name ?? actor.name;
        const remote = cloneOf(actor, actor.data);
        makeRemote(remote, name);
        return { id: this.kinds.size, site, name, remote };
      },
    );
  }

  noteBirth(site: Site): void {
    if (this.stimulus !== "start") this.births[this.stimulus === "birth" ? "early" : "late"].add(site);
  }

  /** Whether, in the turns so far, all actors of this place go back to the system's start by creates alone. */
  isBornAtStart(site: Site): boolean {
    const { early, late } = this.births;
    return !late.has(site) && (late.size === 0 || !early.has(site));
  }

  messageTypeOf(form: Form, isMissed: boolean): MessageType {
    return remember(this.messageTypesByKey, `${form.id} ${isMissed}`, () => {
      const { name: tag, data } = form.root as Envelope;
      const messageType = { id: this.messageTypes.length, form, site: data.site, tag, isMissed };
      this.messageTypes.push(messageType);
      return messageType;
    });
  }

  turn(task: TurnRequest): ChoiceNode {
    const { state, names, stimulus, mentions, kinds } = task;
    const what = typeof stimulus === "string" ? stimulus : stimulus.id;
    const key = `${state?.id} ${names} ${what} ${mentions} ${kinds.map(({ id }) => id)}`;
    const script = remember(this.turns, key, () => this.record(task));
    if (stimulus === "start") this.start = script;
    return script;
  }

  private record(task: TurnRequest): ChoiceNode {
    const { runtime, observations, opaque, widening } = this;
    Object.assign(runtime, { observations, opaque, precision: { places: widening?.kept } });
    this.stimulus = task.stimulus;
    try {
      const fork = new Fork();
      const choices = new Map([["", this.scripts.choice()]]);
      for (let paths = 0, prefix = fork.pending.pop(); prefix; prefix = fork.pending.pop()) {
        if (++paths > MOST_PATHS) throw new NotIsolated();
        new Recording(this, task, choices).run(fork, prefix);
      }
      if (observations.missesRuns || fork.abandoned.size > 0) throw new NotIsolated();
      return choices.get("") as ChoiceNode;
    } catch (signal) {
      if (signal instanceof Restart) return this.record(task);
      throw signal;
    } finally {
      runtime.journal = undefined;
      runtime.heap.restore({ objects: [], data: [] });
    }
  }
}
