/**
 * The courier of an actor does what that has left for later: it fires its timers, and makes the sends of its callbacks.
 * It has no state. Its mailbox has the orders, of which it may take any, so each is like a thread of its own.
 */
import type { Event } from "../../../model/events.js";
import type { ActorId, Creator } from "../../../model/identities.js";
import { present } from "../../../support/errors.js";
import type { ProtocolMachine } from "./machine.js";
import type { ScriptLink, ScriptNode } from "./scripts.js";
import type { ProtocolMessage, ProtocolTypes } from "./states.js";

/** The events up to the second thing that the order does to others. The rest is an order of its own. */
export function carryOut(machine: ProtocolMachine, courier: Creator, order: ProtocolMessage): Event<ProtocolTypes>[] {
  const { self } = courier;
  const { site, script } = order.messageType;
  const events: Event<ProtocolTypes>[] = [];
  let [node, actors]: [ScriptNode, readonly ActorId[]] = [present(script), [self, ...order.actors]];
  const follow = (link: ScriptLink, given: readonly ActorId[]): [ScriptNode, ActorId[]] => [
    link.node,
    link.actors.map((position) => present(given[position])),
  ];
  for (let hasActed = false; node.kind === "send" || node.kind === "create"; ) {
    const acts = node.kind === "create" || !(node.messageType.isForCourier || node.messageType.amends);
    if (acts && hasActed) {
      const rest = machine.system.protocol.messageTypes.of({ role: "order", site }, undefined, node);
      return [...events, machine.sent(rest, self, actors.slice(1))];
    }
    hasActed ||= acts;
    if (node.kind === "send") {
      events.push(...machine.eventsOf(node, actors, self));
      [node, actors] = follow(node.next, actors);
    } else {
      const { event, all } = machine.create(node, actors, courier);
      events.push(event);
      [node, actors] = follow(node.next, all);
    }
  }
  return events;
}
