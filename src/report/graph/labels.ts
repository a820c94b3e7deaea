/** The words on the nodes and edges of a flow graph. */

import type { MachineLabels, NameOf } from "../../model/actor-machine.js";
import { type Event, hasEnded, type Local, type Message } from "../../model/events.js";
import { ActorNames } from "../../model/identities.js";
import type { ComponentSpace } from "../../search/product/component-space.js";
import type { ActorMove, Component } from "../../search/product/components.js";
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
  private readonly lines = new Map<Component, string>();
  private readonly outlines = new Map<Component, string>();
  private readonly tagged = new Map<Component, string>();
  private readonly moves = new Map<ActorMove, string>();

  private readonly words: MachineLabels | undefined;
  private readonly nameOf: NameOf = (actor) => this.names.of(actor);

  constructor(private readonly space: ComponentSpace) {
    this.words = space.stepper.machine.labels;
  }

  /** An actor with its behavior, state, next action and mailbox. */
  component(component: Component): string {
    return remember(this.lines, component, () => {
      if (component.kind === "record")
        return clip(`shared ${this.words?.contents(component.contents, this.nameOf) ?? "record"}`);
      if (component.kind === "summary") return clip(`${component.site.name}: any number, in any state`);
      const { local, mailbox } = component;
      const { messages } = this.space.stepper.machine;
      const waiting =
        mailbox.size === 0 ? "" : ` ${mailbox.show((id) => (messages[id] ? this.message(messages[id]) : "?"))}`;
      return clip(`${this.names.of(local.self)}: ${this.status(local)}${waiting}`);
    });
  }

  /** What a summary merges states by: the behavior, and if wanted the tags that wait. */
  outline(component: Component, withTags: boolean): string | undefined {
    if (component.kind !== "process") return undefined;
    return (
      remember(withTags ? this.tagged : this.outlines, component, () => {
        const { self, pending } = component.local;
        const state = this.words?.behavior(component.local) ?? (hasEnded(component.local) ? pending.kind : "");
        const { messages } = this.space.stepper.machine;
        const tags = withTags ? [...new Set(component.mailbox.messages().map((id) => messages[id]?.tag))].sort() : [];
        return state && clip(`${this.names.of(self)}: ${state}${tags.length > 0 ? ` {${tags.join(", ")}}` : ""}`);
      }) || undefined
    );
  }

  move(move: ActorMove): string {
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
