/** One path through a turn, in a world that has no other actor. It adds what it does to the turn's script. */

import type { Json } from "../../../model/traces.js";
import { remember } from "../../../support/collections.js";
import { present } from "../../../support/errors.js";
import type { Actor, Envelope } from "../actor.js";
import { Solver, STYLES } from "../concrete/inputs.js";
import { cloneOf, type Data, type Field, HeapObject, Site, type Value } from "../heap.js";
import { keyOfCall, writtenBy } from "../joins/merging.js";
import { isSameData } from "../keys.js";
import { beginWorld } from "../moves.js";
import { type Activation, type Fork, Path } from "../path.js";
import type { Runtime } from "../runtime.js";
import { Halt, NotIsolated, Undecided } from "../signals.js";
import { perform } from "../world.js";
import { Background, settle } from "./background.js";
import { type Form, thaw } from "./forms.js";
import {
  CHILDLESS,
  isSeparable,
  Journal,
  type Need,
  type Separable,
  type Ties,
  type TurnRecorder,
  tiesOf,
  UNTIED,
} from "./journal.js";
import { type ActorSnapshot, type Participant, Participants } from "./participants.js";
import type { Protocol } from "./protocol.js";
import { Publication } from "./publication.js";
import { accountForAsks, placeAsks, resumeAsks } from "./requests.js";
import { type ChoiceNode, DROPPED, type ScriptLink } from "./scripts.js";
import { reachable, Sharing } from "./sharing.js";
import { lastNotices, nextRound, receive } from "./stimulus.js";
import type { TurnRequest } from "./turn-request.js";
import { isStartUp } from "./turn-request.js";

/** Past this many in one turn, each costs more than the last. */
const MANY_PARTICIPANTS = 1024;

export class Recording implements TurnRecorder {
  private readonly runtime: Runtime;
  private readonly sharing: Sharing;
  private readonly participants: Participants;
  private readonly publication: Publication;
  /** Where the path is in the script, and the actors there. */
  private at: { readonly node: ChoiceNode; readonly actors: readonly number[] };
  private tag: string | undefined;
  private hasDoubt = false;
  private readonly joins: Participant[] = [];

  /** `choices` has the start of the turn under no key, and the rounds of its loops under their states. */
  constructor(
    private readonly protocol: Protocol,
    private readonly task: TurnRequest,
    private readonly choices: Map<string, ChoiceNode>,
  ) {
    this.runtime = protocol.runtime;
    this.sharing = new Sharing();
    this.publication = new Publication(this.runtime);
    this.participants = new Participants(protocol, this.sharing, task);
    this.at = { node: present(choices.get("")), actors: task.state ? [...task.kinds.keys()] : [0] };
  }

  has(need: Need, site: Site): boolean {
    return this.protocol.has(need, site);
  }

  demand(need: Need, site: Site): never {
    return this.protocol.demand(need, site);
  }

  mayBeOne(a: Value, b: Value): boolean {
    const { unnamed } = this.participants;
    const other = a === unnamed ? b : b === unnamed ? a : undefined;
    if (unnamed && other instanceof HeapObject && other.site === unnamed.site) this.demand("subject", unnamed.site);
    return this.sharing.mayBeOne(a, b);
  }

  doubt(): void {
    this.hasDoubt = this.protocol.isDoubtful = true;
  }

  cascade(site: Site): void {
    this.protocol.stops.cascades.add(site);
  }

  publish(): void {
    const journal = present(this.runtime.journal);
    if (!journal.actor && !journal.isTask) this.publication.add(journal);
  }

  close(): void {
    this.protocol.stops.closes = true;
  }

  goOn(site: Site): void {
    this.protocol.stops.hurried.add(site);
  }

  noteAsk(asker: Site, target: Site): void {
    remember(this.protocol.asked, asker, () => new Set()).add(target);
  }

  run(fork: Fork, prefix: readonly number[]): void {
    const { runtime } = this;
    beginWorld(runtime).data.started = true;
    runtime.path = new Path(prefix, fork);
    runtime.budget.spend(60 + 3 * (this.task.state?.objects.length ?? 0));
    try {
      const all = [this.task.state ? this.resume(this.task.state) : this.start()];
      for (const { journal } of all) {
        // Actors whose constructors create more of their kind never come to an end.
        runtime.budget.spend(Math.max(1, all.length - MANY_PARTICIPANTS));
        all.push(...this.participants.children(journal).map((child) => this.startChild(child)));
      }
      all.push(...this.joins);
      accountForAsks(runtime, all);
      this.checkWorld();
      const inputs = this.inputs();
      this.noteAlarms();
      this.add(this.participants.finish(all), inputs);
    } catch (signal) {
      const isCut = signal instanceof Undecided || (signal instanceof Halt && signal.reason === "cut");
      if (!isCut && !(signal instanceof Halt || signal instanceof NotIsolated)) throw signal;
      // What a turn has sent before the process ends would count for a bound.
      const hasSent = signal instanceof Halt && signal.reason === "ends" && runtime.journal?.data.entries.length !== 0;
      if (isCut || hasSent || signal instanceof NotIsolated) {
        // A fault on the way is worth showing, even though what follows it is not known.
        if (runtime.path.alarms.length === 0 && !this.hasDoubt) throw new NotIsolated();
        this.doubt();
      }
      this.noteAlarms();
    }
  }

  private start(): Participant {
    const { runtime } = this;
    const { location, start } = this.protocol.system;
    this.sharing.uniqueBelow = Number.POSITIVE_INFINITY;
    this.participants.add(undefined);
    const journal = this.open(undefined, UNTIED);
    perform(runtime, { task: "start", actor: undefined, site: new Site(location), run: start });
    const isTask = (thread: Actor): boolean =>
      journal.data.entries.some(([kind, one]) => kind === "task" && one === thread);
    for (const thread of runtime.world.data.actors.filter((one) => !isSeparable(one) && !isTask(one)))
      settle(runtime, thread);
    this.publication.check();
    this.checkWrites(true);
    this.sharing.guard(runtime.heap.dirty);
    return this.conclude(journal);
  }

  private resume(form: Form): Participant {
    const { runtime, task, sharing, participants, protocol } = this;
    const { heap, world } = runtime;
    const actors = task.kinds.map(({ remote }) => participants.add(cloneOf(remote, remote.data)) as Separable);
    const named = (positions: readonly number[]): Actor[] => positions.map((one) => actors[one] as Actor);
    const state = thaw(heap, form, named(task.names), sharing.marks) as ActorSnapshot;
    const actor = Object.assign(present(actors[0]), { data: state.data.body.data, isRemote: false });
    const { modules, timers } = state.data;
    Object.assign(world.data, { actors: [actor], modules: new Map(modules), timers: [...timers.values()] });
    const { stimulus } = task;
    const type = typeof stimulus === "object" ? stimulus : undefined;
    const payload = type?.form && thaw(heap, type.form, named(task.mentions), sharing.marks);
    if (protocol.hasAsks) resumeAsks(runtime, [Object.values(actor.data), Object.values(state.data), payload]);
    const subject = type?.role === "notice" ? ((payload as Envelope).data.sender as Actor) : undefined;
    if (subject && participants.numberOf(subject) === undefined) participants.unnamed = subject;
    this.hideGlobals();
    sharing.guard(heap.dirty);
    const journal = this.open(actor, stimulus === "shutdown" ? { ...state.data, ...CHILDLESS } : state.data);
    const { parent } = actor;
    const again = type ? nextRound(runtime, journal, type, payload) : [];
    const outside = stimulus === "outside" ? actor.moves(runtime).filter(({ task }) => task === "outside") : [];
    if (stimulus === "outside" && outside.length === 0) throw new Halt("excluded");
    const run = (): void => {
      if (type && !receive(runtime, journal, type, payload)) this.tag = DROPPED;
      else if (stimulus === "shutdown") actor.halt(runtime, true);
    };
    const move = outside[runtime.choose(Math.max(1, outside.length))] ?? {
      task: "receive",
      actor,
      site: actor.site,
      run,
    };
    this.tag = move.tag;
    perform(runtime, move);
    settle(runtime, actor);
    // A parent that stops its children takes no notice of their end.
    if (stimulus === "shutdown")
      journal.edit().notices = journal.data.notices.filter(({ data }) => data.watcher !== parent);
    const { effects } = this.conclude(journal);
    if (stimulus === "shutdown")
      return {
        actor,
        journal,
        effects: effects.filter((one) => one.kind !== "send" || !/recall|withdrawal/.test(one.traits.role)),
      };
    const ping = parent && type ? protocol.stops.pingFor(actor, parent, type.role, effects) : [];
    return { actor, journal, effects: [...ping, ...again, ...effects] };
  }

  /** A new actor starts here, since what it is made from often reaches into its creator. */
  private startChild({ actor, ties }: { actor: Separable; ties: Ties }): Participant {
    const { runtime } = this;
    this.sharing.guard(runtime.heap.dirty);
    const journal = this.open(actor, ties);
    if (this.has("start", actor.site)) return { actor, journal, effects: [], isUnstarted: true };
    for (const timer of runtime.world.data.timers) if (timer.data.owner === actor) journal.note(["timer", timer]);
    settle(runtime, actor);
    return this.conclude(journal);
  }

  private open(actor: Actor | undefined, ties: Ties): Journal {
    this.runtime.journal = new Journal(this.runtime, this, actor, ties);
    return this.runtime.journal;
  }

  /** Of an actor that has done all that it can. */
  private conclude(journal: Journal): Participant {
    const { runtime, participants } = this;
    const actor = journal.actor as Separable | undefined;
    const participant = { actor, journal, effects: new Background(runtime, journal, true).effects() };
    for (const join of placeAsks(runtime, participant)) {
      participants.add(join.actor);
      this.joins.push(join);
    }
    this.checkWrites(false);
    if (!actor || actor.isLive) return participant;
    const { notices, timers, futures } = journal.data;
    // Its callbacks would go on with its state.
    if (futures.size > 0 || [...timers.values()].some(({ data }) => data.held.length > 0)) throw new NotIsolated();
    participant.effects.push(...lastNotices(notices));
    return participant;
  }

  /** What the start has written to pinned objects is in no state until an actor is seen to read it. */
  private hideGlobals(): void {
    const { protocol } = this;
    for (const [object, isRead] of protocol.globals) {
      if (isRead) continue;
      const read = (): never => {
        protocol.globals.set(object, true);
        return protocol.restart();
      };
      const get = (base: Data, field: string | symbol): Field => (field === "type" ? base.type : read());
      object.data = new Proxy(present(object.base), { get, ownKeys: read });
      this.runtime.heap.dirty.push(object);
    }
  }

  /** Only the start may write to pinned objects. */
  private checkWrites(isStart: boolean): void {
    const { sharing, protocol, runtime } = this;
    sharing.check();
    for (const object of runtime.heap.dirty) {
      if (sharing.isGuarded(object) || isSameData(object.data, present(object.base))) continue;
      if (!isStart) throw new NotIsolated();
      protocol.globals.set(object, protocol.globals.get(object) ?? false);
    }
  }

  private checkWorld(): void {
    const {
      hasTasks,
      data: { actors, modules },
    } = this.runtime.world;
    const before = (this.task.state?.root as ActorSnapshot | undefined)?.data.modules.size ?? modules.size;
    if (hasTasks || !actors.every(isSeparable) || modules.size > before) throw new NotIsolated();
  }

  /** Ends a stretch of the script at the start of a round, so that a round that repeats a state closes a cycle. */
  pause(activation: Activation, point: number, variables: Value[], widen: () => void): void {
    const { runtime, sharing, participants, choices } = this;
    const { path, heap, keys } = runtime;
    const journal = present(runtime.journal);
    if (!writtenBy(runtime, activation).has(journal)) return void this.widen(widen);
    if (journal.isTask) throw new NotIsolated();
    if (journal.actor && participants.numberOf(journal.actor) !== 0) this.demand("start", journal.actor.site);
    this.publication.interrupt(journal);
    this.protocol.isEndless ||= journal.data.entries.some(([kind]) => kind === "birth");
    this.checkWrites(!this.task.state);
    sharing.uniqueBelow = Math.min(sharing.uniqueBelow, activation.firstSerial);
    const roots = (): Set<HeapObject> =>
      reachable([
        variables,
        runtime.stack.map((one) => one.held),
        [journal.actor, runtime.world.data.modules, Object.values(tiesOf(journal.data))],
        heap.dirty.filter((object) => !participants.isHidden(object)).map(({ data }) => Object.values(data)),
      ]);
    // The path is run again with other values widened, and must number its objects as before.
    const { serial } = heap;
    const effects = new Background(runtime, journal, false).effects();
    const participant = { actor: journal.actor as Separable | undefined, journal, effects };
    if (placeAsks(runtime, participant).length > 0) throw new NotIsolated();
    const build = participants.interrupt(participant, roots);
    heap.serial = serial;
    Object.assign(journal.edit(), { entries: [], node: 0 });
    sharing.guard([...this.protocol.globals].flatMap(([object, isRead]) => (isRead ? object : [])));
    this.widen(widen);
    const shape = keyOfCall(runtime, activation, variables);
    const extras = keys.objects.map((object) => `${participants.numberOf(object)} ${sharing.marks.get(object)}`);
    const older = [...sharing.marks.keys()].filter(({ serial }) => serial < activation.firstSerial).length;
    const key = `${activation.id} ${point} ${shape} ${extras} ${older}`;
    const isKnown = choices.has(key);
    const node = choices.get(key) ?? this.protocol.scripts.choice(isStartUp(this.task));
    const actors = [...new Set([0, ...[...roots()].flatMap((object) => participants.numberOf(object) ?? [])])].sort(
      (a, b) => a - b,
    );
    choices.set(key, node);
    if (path.isNew) {
      this.noteAlarms();
      this.add(build({ node, actors }), this.inputs());
      if (isKnown) throw new Halt("merges");
    }
    path.alarms.length = 0;
    journal.edit().node = node.id;
    this.at = { node, actors };
  }

  /** To widen a copy is no write of the program. */
  private widen(work: () => void): void {
    this.sharing.check();
    work();
    this.sharing.guard([]);
  }

  private inputs(): Json[] {
    const solver = new Solver(new Map(), STYLES[0]);
    return this.runtime.path.inputs.map((input) => solver.solve(input));
  }

  private noteAlarms(): void {
    for (const alarm of this.runtime.path.alarms)
      if (!this.at.node.alarms.has(alarm.key))
        this.at.node.alarms.set(alarm.key, { alarm, tag: this.tag, inputs: this.inputs() });
  }

  private add({ node, actors }: ScriptLink, inputs: readonly Json[]): void {
    const positions = new Map(this.at.actors.map((actor, position) => [actor, position]));
    // A new actor may know a sibling that is created after it.
    if (!actors.every((actor) => positions.has(actor))) throw new NotIsolated();
    const link = { node, actors: actors.map((actor) => present(positions.get(actor))) };
    const { options } = this.at.node;
    if (!options.some((other) => other.link.node === node && `${other.link.actors}` === `${link.actors}`))
      options.push({ link, tag: this.tag, inputs });
  }
}
