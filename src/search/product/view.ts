/** The words for the states and steps of the product of separate actors, and its mailboxes. */

import type { MachineLabels, NameOf } from "../../model/actor-machine.js";
import { type Event, hasEnded, type Local, type Message } from "../../model/events.js";
import { ActorNames } from "../../model/identities.js";
import type { SeenMailboxes, StateView } from "../../model/state-view.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import type { ComponentSpace } from "./component-space.js";
import type { ActorMove, Component } from "./components.js";
import type { Mailbox } from "./mailbox-table.js";
import type { Product } from "./product.js";

function withArguments(name: string, values: readonly string[] = []): string {
  return values.length === 0 ? name : `${name}(${values.join(", ")})`;
}

export class ProductView implements StateView<ActorMove> {
  readonly hasMailboxes = true;
  private readonly names = new ActorNames();
  private readonly components = new Map<Component, string>();
  private readonly outlines = new Map<Component, string>();
  private readonly tagged = new Map<Component, string>();
  private readonly moves = new Map<ActorMove, string>();

  private readonly words: MachineLabels | undefined;
  private readonly nameOf: NameOf = (actor) => this.names.of(actor);

  private readonly space: ComponentSpace;

  constructor(private readonly product: Product) {
    this.space = product.space;
    this.words = this.space.stepper.machine.labels;
  }

  lines(state: number): string[] {
    return this.product.componentsOf(state).map((component) => this.component(component));
  }

  outline(state: number, withTags: boolean): string[] {
    return this.product.componentsOf(state).flatMap((component) => this.outlineOf(component, withTags) ?? []);
  }

  hasFailedActor(state: number): boolean {
    return this.product
      .componentsOf(state)
      .some((component) => component.kind === "process" && component.local.pending.kind === "failed");
  }

  step(move: ActorMove): string[] {
    return [this.move(move)];
  }

  /** A summary process has no mailbox. */
  mailboxes(): Map<string, SeenMailboxes> {
    const creates = new Map<string, Map<Mailbox, boolean>>();
    for (const component of this.product.componentsInUse()) {
      if (component.kind !== "process") continue;
      const { local, mailbox } = component;
      const boxes = remember(creates, `${local.self.site.id}`, () => new Map<Mailbox, boolean>());
      boxes.set(mailbox, boxes.get(mailbox) || local.pending.kind === "receive");
    }
    const messages = this.space.stepper.machine.messages.map((message) => ({
      send: String(message.site.id),
      parts: [message.sender?.summary ? undefined : String(message.sender?.id), ...(this.words?.parts(message) ?? [])],
    }));
    return new Map(
      [...creates].map(([create, boxes]) => {
        const { empty } = present(boxes.keys().next().value).table;
        const abstractionOf = (queue: readonly number[]): Mailbox => queue.reduce((box, id) => box.enqueue(id), empty);
        return [create, { messages, boxes, isAmbiguous: false, abstractionOf }];
      }),
    );
  }

  /** An actor with its behavior, state, next action and mailbox. */
  private component(component: Component): string {
    return remember(this.components, component, () => {
      if (component.kind === "record")
        return `shared ${this.words?.contents(component.contents, this.nameOf) ?? "record"}`;
      if (component.kind === "summary") return `${component.site.name}: any number, in any state`;
      const { local, mailbox } = component;
      const { messages } = this.space.stepper.machine;
      const waiting =
        mailbox.size === 0 ? "" : ` ${mailbox.show((id) => (messages[id] ? this.message(messages[id]) : "?"))}`;
      return `${this.names.of(local.self)}: ${this.status(local)}${waiting}`;
    });
  }

  private outlineOf(component: Component, withTags: boolean): string | undefined {
    if (component.kind !== "process") return undefined;
    return (
      remember(withTags ? this.tagged : this.outlines, component, () => {
        const { self, pending } = component.local;
        const state = this.words?.behavior(component.local) ?? (hasEnded(component.local) ? pending.kind : "");
        const { messages } = this.space.stepper.machine;
        const tags = withTags ? [...new Set(component.mailbox.messages().map((id) => messages[id]?.tag))].sort() : [];
        return state && `${this.names.of(self)}: ${state}${tags.length > 0 ? ` {${tags.join(", ")}}` : ""}`;
      }) || undefined
    );
  }

  private move(move: ActorMove): string {
    return remember(this.moves, move, () => {
      const actions = move.events.flatMap((event) => this.event(event) ?? []);
      return `${this.names.of(move.actor)} ${actions.join(", ") || "computes"}`;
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
