/** The words on the nodes and edges of a flow graph. */

import type { MachineLabels, NameOf } from "../../model/actor-machine.js";
import { type Event, hasEnded, type Local, type Message } from "../../model/events.js";
import { ActorNames } from "../../model/identities.js";
import type { Move, Occupant } from "../../search/process.js";
import type { World } from "../../search/world.js";
import { remember } from "../../support/collections.js";
import { printable } from "../terminal.js";

const MAX_LINE = 90;

function clip(text: string): string {
  const letters = [...printable(text)];
  return letters.length > MAX_LINE ? `${letters.slice(0, MAX_LINE - 1).join("")}…` : letters.join("");
}

function withArguments(name: string, values: readonly string[] = []): string {
  return values.length === 0 ? name : `${name}(${values.join(", ")})`;
}

export class Labels {
  private readonly names = new ActorNames();
  private readonly lines = new Map<Occupant, string>();
  private readonly outlines = new Map<Occupant, string>();
  private readonly tagged = new Map<Occupant, string>();
  private readonly moves = new Map<Move, string>();

  private readonly words: MachineLabels | undefined;
  private readonly nameOf: NameOf = (actor) => this.names.of(actor);

  constructor(private readonly world: World) {
    this.words = world.stepper.machine.labels;
  }

  /** An actor with its behavior, state, next action and mailbox. */
  occupant(occupant: Occupant): string {
    return remember(this.lines, occupant, () => {
      if (occupant.kind === "record")
        return clip(`shared ${this.words?.contents(occupant.contents, this.nameOf) ?? "record"}`);
      if (occupant.kind === "crowd") return clip(`${occupant.site.name}: any number, in any state`);
      const { local, mailbox } = occupant;
      const { messages } = this.world.stepper.machine;
      const waiting =
        mailbox.size === 0 ? "" : ` ${mailbox.show((id) => (messages[id] ? this.message(messages[id]) : "?"))}`;
      return clip(`${this.names.of(local.self)}: ${this.status(local)}${waiting}`);
    });
  }

  /** What a summary merges states by: the behavior, and if wanted the tags that wait. */
  outline(occupant: Occupant, withTags: boolean): string | undefined {
    if (occupant.kind !== "process") return undefined;
    return (
      remember(withTags ? this.tagged : this.outlines, occupant, () => {
        const { self, pending } = occupant.local;
        const state = this.words?.behavior(occupant.local) ?? (hasEnded(occupant.local) ? pending.kind : "");
        const { messages } = this.world.stepper.machine;
        const tags = withTags ? [...new Set(occupant.mailbox.messages().map((id) => messages[id]?.tag))].sort() : [];
        return state && clip(`${this.names.of(self)}: ${state}${tags.length > 0 ? ` {${tags.join(", ")}}` : ""}`);
      }) || undefined
    );
  }

  move(move: Move): string {
    return remember(this.moves, move, () => {
      const actions = move.events.flatMap((event) => this.event(event) ?? []);
      return clip(`${this.names.of(move.actor)} ${actions.join(", ") || "computes"}`);
    });
  }

  private event(event: Event): string | undefined {
    switch (event.kind) {
      case "receive":
        return `${event.handler ? "handles" : "has no handler for"} ${this.message(event.message)}`;
      case "send":
        return `${event.lost ? "loses" : "sends"} ${this.message(event.message)} to ${this.names.of(event.receiver)}`;
      case "delay":
        return `delays ${event.amount}`;
      case "miss":
        return `misses the deadline of ${this.message(event.message)}`;
      case "create":
        return `creates ${this.names.of(event.child.self)}`;
      case "access":
        return event.text;
      case "stop":
        return "terminates";
      case "fail":
        return `fails: ${event.fault.message}`;
      default:
        return undefined;
    }
  }

  private status(local: Local): string {
    const { words } = this;
    const { pending } = local;
    const name = withArguments(words?.behavior(local) ?? "", words?.state(local, this.nameOf));
    const at = words?.line(local);
    const line = at === undefined ? "running" : `at line ${at}`;
    const doing = {
      receive: name ? "" : "done",
      stop: "stopping",
      fail: "failing",
      spin: "spinning",
      terminated: "terminated",
      failed: "failed",
    };
    return `${name} ${pending.kind in doing ? doing[pending.kind as keyof typeof doing] : line}`.trim();
  }

  private message(message: Message): string {
    return withArguments(message.tag, this.words?.payload(message, this.nameOf));
  }
}
