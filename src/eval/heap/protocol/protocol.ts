/**
 * A system whose actors share nothing that changes, seen as what each does with each message. A turn is run once for
 * each state and message, whoever has them, and is kept as a script.
 */

import { Widened } from "../../../model/widening.js";
import { remember } from "../../../support/collections.js";
import { cloneOf, type HeapObject, type Site } from "../heap.js";
import type { Routine } from "../link.js";
import type { EntryPoint } from "../moves.js";
import { ObservationLog } from "../observation-log.js";
import { Fork } from "../path.js";
import type { Runtime } from "../runtime.js";
import { NotIsolated, Restart } from "../signals.js";
import { Places } from "../widening.js";
import { type ActorKind, Forms, makeRemote } from "./forms.js";
import type { Need, Separable } from "./journal.js";
import { MessageTypes } from "./message-types.js";
import { Recording } from "./recording.js";
import { Join } from "./requests.js";
import { type ChoiceNode, Scripts } from "./scripts.js";
import { Stops } from "./stops.js";
import type { TurnRequest } from "./turn-request.js";
import { isStartUp } from "./turn-request.js";

/** The places of what an actor keeps, and of what it gives to others in messages and to new actors. */
export interface ProtocolPlaces {
  readonly kept: Places;
  readonly given: Places;
  /** An actor does not keep the names of counted ones until it is seen to use them. */
  readonly forgetsNames: boolean;
}

const MOST_PATHS = 600;
/** A turn with so many branches in a row needs joins, which a protocol does not have. */
const MOST_PENDING = 64;
/** The different values that a place in a blurred message may hold and stay exact. */
const FEW_REPORTS = 4;

export class Protocol {
  readonly observations = new ObservationLog();
  readonly opaque = new Map<Routine, Set<Site>>();
  readonly forms: Forms;
  readonly scripts = new Scripts();
  readonly messageTypes = new MessageTypes();
  /** The pinned objects that the start has written, and whether actors read them. */
  readonly globals = new Map<HeapObject, boolean>();
  readonly stops = new Stops(this);
  /** By the place of an asker, the places of those that it asks, on an event loop. */
  readonly asked = new Map<Site, Set<Site>>();
  /** Some state or message has held the reply address of an ask. */
  hasAsks = false;
  /** As in `Observations`. */
  isLoose = false;
  /** A loop of a turn may create any number of actors. */
  isEndless = false;
  /** Some path was not followed to its end. */
  isDoubtful = false;
  isOpen = false;
  /** How often its scripts have become void. */
  version = 0;
  /** The places of the messages of blurred sends. */
  readonly reports = new Places(FEW_REPORTS);
  private readonly needs = new Set<string>();
  private readonly kinds = new Map<string, ActorKind>();
  private readonly turns = new Map<string, ChoiceNode>();
  /** The keys of the turns that have sent a blurred message, and that of the turn that is being recorded. */
  private readonly blurredTurns = new Set<string>();
  private recorded = "";
  private blurredVersion = 0;

  constructor(
    readonly runtime: Runtime,
    readonly system: EntryPoint,
    readonly widening: ProtocolPlaces | undefined,
  ) {
    this.forms = new Forms(runtime);
  }

  has(need: Need, site: Site): boolean {
    return this.needs.has(`${need} ${site.uid}`);
  }

  demand(need: Need, site: Site): never {
    this.needs.add(`${need} ${site.uid}`);
    return this.restart();
  }

  /** The scripts so far are void, and so is every search that has used them. */
  restart(): never {
    this.version++;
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
        return { id: this.kinds.size, site, name, remote, isJoin: actor instanceof Join };
      },
    );
  }

  /** The places for a blurred message of the turn that is being recorded. */
  blur(): Places {
    this.blurredTurns.add(this.recorded);
    return this.reports;
  }

  /** Whether actors that wait in their turns may be asking each other in a cycle. */
  get mayDeadlock(): boolean {
    const waiting = new Map([...this.asked].filter(([asker]) => this.has("waits", asker)));
    for (let size = -1; size !== waiting.size; ) {
      size = waiting.size;
      for (const [asker, targets] of waiting) if (![...targets].some((one) => waiting.has(one))) waiting.delete(asker);
    }
    return waiting.size > 0;
  }

  turn(task: TurnRequest): ChoiceNode {
    const { state, names, stimulus, mentions, kinds, blurred } = task;
    const what = typeof stimulus === "string" ? stimulus : stimulus.id;
    const key = `${state?.id} ${names} ${what} ${mentions} ${kinds.map(({ id }) => id)} ${[...(blurred ?? [])]}`;
    return remember(this.turns, key, () => {
      this.recorded = key;
      const script = this.record(task);
      if (this.reports.version === this.blurredVersion) return script;
      this.blurredVersion = this.reports.version;
      // The reports so far were blurred less than this one, and so are not alike.
      for (const turn of this.blurredTurns) this.turns.delete(turn);
      this.blurredTurns.clear();
      throw new Widened();
    });
  }

  private record(task: TurnRequest): ChoiceNode {
    const { runtime, observations, opaque, widening } = this;
    Object.assign(runtime, { observations, opaque, precision: { places: widening?.kept } });
    try {
      const fork = new Fork();
      const choices = new Map([["", this.scripts.choice(isStartUp(task))]]);
      for (let paths = 0, prefix = fork.pending.pop(); prefix; prefix = fork.pending.pop()) {
        if (++paths > MOST_PATHS || fork.pending.length > MOST_PENDING) throw new NotIsolated();
        new Recording(this, task, choices).run(fork, prefix);
      }
      if (observations.missesRuns) throw new NotIsolated();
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
