import type { Event, Local, Pending, Step, Stimulus } from "../../../model/events.js";
import type { ActorId } from "../../../model/identities.js";
import { remember } from "../../../support/collections.js";
import { present } from "../../../support/errors.js";
import { startOfFile } from "../../../support/location.js";
import type { MachineOptions } from "../../isolated/context.js";
import { Machine } from "../../isolated/machine.js";
import type { OwnedValue } from "../../isolated/values.js";
import { NotIsolated } from "../signals.js";
import type { Cue, Legend } from "./legend.js";
import type { Task } from "./recording.js";
import type { Choice, Link, Node, Option, Rest } from "./scripts.js";

const PENDING = {
  send: "send",
  create: "create",
  rest: "receive",
  open: "compute",
  unstarted: "compute",
  choice: "compute",
} as const;

export class ProtocolMachine extends Machine {
  constructor(
    options: MachineOptions,
    private readonly legend: Legend,
  ) {
    super(options);
  }

  override dash(): undefined {
    return undefined;
  }

  override advance(local: Local, stimulus: Stimulus): Step[] {
    const { legend, options } = this;
    const { self, pending, behavior, serial } = local;
    const { protocol } = legend;
    if (pending.kind === "stop")
      return [{ events: [{ kind: "stop", site: pending.site }], next: this.ended(self, "terminated") }];
    if (pending.kind === "spin" || pending.kind === "terminated") return [];
    if (!behavior) {
      const start = protocol.turn({ state: undefined, names: [], stimulus: "start", mentions: [], kinds: [] });
      return this.choose(local, start, [self], [], "start");
    }
    const { index, actors } = this.unpack(behavior.fields);
    const node = present(protocol.scripts.nodes[index]);
    options.budget.spend(10 + actors.length);
    switch (node.kind) {
      case "choice":
        return this.choose(local, node, actors, []);
      case "unstarted":
        return this.choose(local, this.turn(node, actors, "birth", []), actors, []);
      case "open": {
        const waiting = protocol.scripts.rest(0, "rest", node.form, node.names);
        const outside = this.choose(local, this.turn(node, actors, "outside", []), actors, [], "outside");
        return [{ events: [], next: this.enter(waiting, actors, serial) }, ...outside];
      }
      case "rest": {
        if (!stimulus || !("tag" in stimulus)) return [];
        const sent = this.unpack(stimulus.payload);
        const letter = present(protocol.letters[sent.index]);
        const received = {
          kind: "receive",
          message: stimulus,
          behavior: legend.template,
          handler: legend.handler,
        } as const;
        if (letter === protocol.pingLetter) return [{ events: [received], next: local }];
        const all = [...actors];
        const mentions = sent.actors.map((name) => {
          // A summary stands for many, so whether two mentions of it mean one actor is not known.
          if (name.summary && actors.includes(name)) throw new NotIsolated();
          return !name.summary && all.includes(name) ? all.indexOf(name) : all.push(name) - 1;
        });
        return this.choose(local, this.turn(node, all, letter, mentions), all, [received], "receive");
      }
      case "send": {
        const { letter } = node;
        const [receiver = self, ...names] = node.names.map((position) => present(actors[position]));
        const site = legend.operationOf(legend.letters, letter, letter);
        const payload = this.pack(letter.id, names);
        const message = this.actors.intern({ tag: letter.tag, site, sender: undefined, payload, cargo: [] });
        return [
          {
            events: [{ kind: "send", site, receiver, message, lost: false }],
            next: this.enter(node.next, actors, serial),
          },
        ];
      }
      case "create": {
        const site = legend.siteOf(node.child);
        const thread = this.locals.thaw(local);
        if (options.naming?.forbids?.(site, thread)) return [{ events: [], next: this.ended(self, "spin") }];
        const all = [...actors, present(options.naming).nameChild(site, thread)];
        const child = this.enter(node.start, all, 0);
        return [{ events: [{ kind: "create", child }], next: this.enter(node.next, all, thread.serial) }];
      }
      case "stop":
        return [];
    }
  }

  private turn(
    { form, names }: Rest,
    actors: readonly ActorId[],
    stimulus: Task["stimulus"],
    mentions: readonly number[],
  ): Choice {
    const kinds = actors.map(({ site }) => present(this.legend.kinds.get(site)));
    return this.legend.protocol.turn({ state: form, names, stimulus, mentions, kinds });
  }

  /** A way on which an alarm is raised ends there. If the turn goes on after it, that is among the options too. */
  private choose(
    { self, serial }: Local,
    choice: Choice,
    actors: readonly ActorId[],
    before: readonly Event[],
    task?: Cue["task"],
  ): Step[] {
    const { legend, values } = this;
    const eventsOf = (way: Pick<Option, "tag" | "inputs">): Event[] => {
      const site = task && legend.operationOf(legend.cues, way, { ...way, task });
      return site ? [...before, { kind: "input", site, value: values.void }] : [...before];
    };
    const steps = choice.options.map((option) => ({
      events: eventsOf(option),
      next: this.enter(option.link, actors, serial),
    }));
    const stuck = this.ended(self, "spin");
    for (const [key, way] of choice.alarms) {
      legend.alarms.set(key, way.alarm);
      const fault = { message: key, span: startOfFile(key), related: [] };
      steps.push({ events: [...eventsOf(way), { kind: "fail", fault }], next: stuck });
    }
    return steps.length > 0 ? steps : [{ events: [...before], next: stuck }];
  }

  private enter({ node, actors: positions }: Link, actors: readonly ActorId[], serial: number): Local {
    const { legend, values } = this;
    const own = positions.map((position) => present(actors[position]));
    const self = present(own[0]);
    if (node.kind === "stop") return this.ended(self, { kind: "stop", site: legend.operation });
    if (node.kind === "rest" || node.kind === "open") this.noteRest(node, own);
    const state = values.closure(legend.template, this.pack(node.id, own));
    return this.locals.intern(self, serial, { kind: PENDING[node.kind] }, [state, values.void], []);
  }

  private noteRest(node: Node & Rest, actors: readonly ActorId[]): void {
    const { kinds, protocol } = this.legend;
    remember(protocol.stops.rests, node, () => actors.map(({ site }) => present(kinds.get(site))));
  }

  private ended(self: ActorId, how: "terminated" | "spin" | Pending): Local {
    const { values } = this;
    return this.locals.intern(self, 0, typeof how === "string" ? { kind: how } : how, [values.void, values.void], []);
  }

  private pack(index: number, actors: readonly ActorId[]): OwnedValue[] {
    return [this.values.safeInteger(index), ...actors.map((actor) => this.values.actor(actor))];
  }

  private unpack([first, ...rest]: readonly OwnedValue[]): { index: number; actors: ActorId[] } {
    return {
      index: Number(first?.kind === "integer" && first.value),
      actors: rest.flatMap((value) => (value.kind === "actor" ? value.actor : [])),
    };
  }
}
