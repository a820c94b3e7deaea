/** Makes the nodes of a script from the effects of a turn. */
import type { Actor, Envelope } from "../actor.js";
import { Ask } from "../asks.js";
import type { HeapObject, Value } from "../heap.js";
import { type Effect, type Send, sending } from "./effects.js";
import type { ActorKind, Frozen } from "./forms.js";
import type { Notice } from "./journal.js";
import type { MessageTraits } from "./message-types.js";
import type { Protocol } from "./protocol.js";
import type { ScriptLink } from "./scripts.js";

/** The actors of the turn. */
interface Cast {
  numberOf(actor: Actor): number;
  kindOf(actor: Actor): ActorKind;
  startOf(child: Actor): ScriptLink;
  /** An actor that is `unnamed` is part of the form, and no hole. */
  freeze(payload: HeapObject, unnamed?: Value): Frozen<number>;
}

/** Puts something before a link. */
type Prefix = (next: ScriptLink) => ScriptLink;

/** The number of whichever courier runs an order. */
const COURIER = -1;

export class Linker {
  constructor(
    private readonly protocol: Protocol,
    private readonly isStartUp: boolean,
    private readonly actors: Cast,
  ) {}

  link(self: number, effects: readonly Effect[]): Prefix {
    const prefixes = effects.map((effect) => this.prefixOf(self, effect));
    return (last) => prefixes.reduceRight((next, prefix) => prefix(next), last);
  }

  private prefixOf(self: number, effect: Effect): Prefix {
    const { protocol, actors } = this;
    const { scripts } = protocol;
    if (effect.kind === "birth") {
      actors.numberOf(effect.child);
      const [kind, start] = [actors.kindOf(effect.child), actors.startOf(effect.child)];
      if (effect.parent) protocol.stops.noteChild(kind, effect.parent.site);
      return (next) => scripts.create(self, kind, start, next, this.isStartUp);
    }
    protocol.isLoose ||= effect.traits.role !== "message" && effect.traits.role !== "ping";
    if (effect.kind === "send") return this.send(self, effect);
    const order = this.link(COURIER, effect.effects)(scripts.stop(COURIER));
    const type = protocol.messageTypes.of(effect.traits, undefined, order.node);
    return (next) => scripts.send(self, type, [self, ...order.actors.slice(1)], next);
  }

  private send(self: number, { to, payload, traits }: Send): Prefix {
    const { protocol, actors } = this;
    const { scripts, messageTypes, stops } = protocol;
    const receiver = to ? actors.numberOf(to) : self;
    if (to && traits.role === "stop") stops.stopped.add(to.site);
    // Most watchers only count the ends, and then the notices of all actors from one place are equal.
    const subject = traits.role === "notice" ? ((payload as Envelope).data.sender as Actor) : undefined;
    const frozen = payload && actors.freeze(payload, subject && !protocol.has("subject", subject.site) && subject);
    const late = traits.role === "watch" ? this.lateNotice(receiver, payload as Notice) : undefined;
    const isMessage = to && frozen && (traits.role === "message" || traits.role === "unstashed");
    const own = isMessage ? this.traitsOf(to, payload as Envelope, frozen) : {};
    const type = messageTypes.of({ ...own, ...traits }, frozen?.form, late?.node);
    const names = [receiver, ...(frozen?.names ?? []), ...(late?.actors.slice(1) ?? [])];
    return (next) => scripts.send(self, type, names, next);
  }

  private traitsOf(receiver: Actor, envelope: Envelope, { form }: Frozen<number>): Partial<MessageTraits> {
    const { runtime } = this.protocol;
    const hasAsk = form.objects.some((object) => object instanceof Ask && object.isLive);
    const isAwaited = hasAsk && runtime.host.semantics.concurrency !== "threads";
    return { tag: envelope.name, isMissed: receiver.misses(runtime, envelope), isAwaited };
  }

  /** What the remains of an actor do for a watch. */
  private lateNotice(target: number, { data: { watcher, envelope } }: Notice): ScriptLink {
    const { site } = envelope.data;
    const effects = [sending(watcher, { role: "notice", site }, envelope)];
    return this.link(target, [{ kind: "later", effects, traits: { role: "order", site } }])(
      this.protocol.scripts.remains(target),
    );
  }
}
