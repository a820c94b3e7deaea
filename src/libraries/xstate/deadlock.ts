/** Machines that each wait for an event which only another of them would send. */

import type { HeapObject } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Closure } from "../../eval/heap/values.js";
import { type Alarm, createAlarm } from "../../model/alarms.js";
import { compareLocations } from "../../support/location.js";
import { XActor } from "./actor.js";
import { describes, isSystemEvent, type StateNode, type Transition } from "./chart.js";
import { creatorOf, eventsSentBy, sentBy, sentFrom } from "./sent-events.js";

const DONE = "xstate.done.actor.";

interface Wait {
  readonly actor: XActor;
  readonly node: StateNode;
  readonly types: readonly string[];
  readonly senders: readonly XActor[];
}

/** The transition only takes note of its event: it brings the machine no nearer to leaving its state. */
function isIdle(runtime: Runtime, { data: { logic, snapshot } }: XActor, { targets, actions }: Transition): boolean {
  const isQuiet = (index: number): boolean => {
    const nature = creatorOf(logic, logic.data.values[index]);
    if (nature === "assign") return snapshot.data.nodes.every(({ always }) => always.length === 0);
    return nature instanceof Closure ? sentBy(runtime, logic, nature).length === 0 : nature === "log";
  };
  return !targets && actions.every(isQuiet);
}

function waitsOf(runtime: Runtime, actor: XActor, peers: readonly XActor[]): Wait[] {
  const { logic, system, snapshot } = actor.data;
  const sendersOf = (type: string): XActor[] =>
    peers.filter((peer) => {
      const { data } = peer;
      if (isSystemEvent(type)) return data.parent === actor && type === DONE + data.key;
      const isTwin = data.system !== system && data.logic.data.chart === logic.data.chart;
      return peer !== actor && !isTwin && eventsSentBy(runtime, data.logic).has(type);
    });
  return snapshot.data.nodes.flatMap((leaf) => {
    const node =
      leaf.type === "atomic"
        ? [leaf, ...leaf.ancestors.slice(0, -1)].find(({ transitions }) => transitions.size > 0)
        : undefined;
    const awaited = [...(node?.transitions ?? [])].filter(
      ([type, list]) =>
        sendersOf(type).length > 0 || !(isSystemEvent(type) || list.every((one) => isIdle(runtime, actor, one))),
    );
    const types = awaited.map(([type]) => type);
    const leaves = awaited.some(([, list]) => list.some(({ targets }) => targets));
    if (!node?.parent || !leaves || types.some((type) => sendersOf(type).length === 0)) return [];
    return { actor, node, types, senders: [...new Set(types.flatMap(sendersOf))] };
  });
}

/** Whether an event from outside the cycle would make it send what another waits for, as it stands. */
function canBePrompted(runtime: Runtime, { actor, types }: Wait, wanted: readonly string[]): boolean {
  const { logic, snapshot } = actor.data;
  const prompts = (type: string, index: number): boolean => {
    const action = logic.data.values[index];
    const [nature, sent] = [creatorOf(logic, action), sentBy(runtime, logic, action)];
    const passesOn = nature === "forwardTo" || ((nature === "sendTo" || nature === "sendParent") && sent.length === 0);
    return wanted.some((one) => sent.includes(one) || (passesOn && describes(type, one)));
  };
  return snapshot.data.nodes.some(({ transitions }) =>
    [...transitions].some(
      ([type, list]) =>
        !types.includes(type) &&
        !isSystemEvent(type) &&
        list.some(({ actions }) => actions.some((index) => prompts(type, index))),
    ),
  );
}

/** Whether a parallel region, which does not wait with the others, may still send what another machine waits for. */
function hasFreeRegion(
  runtime: Runtime,
  { actor, node }: Wait,
  all: readonly Wait[],
  wanted: readonly string[],
): boolean {
  const { logic, snapshot } = actor.data;
  const holds = (region: StateNode, one: StateNode): boolean => one === region || one.isInside(region);
  return snapshot.data.nodes.some((region) => {
    if (region.parent?.type !== "parallel" || !node.isInside(region.parent)) return false;
    if (all.some((wait) => wait.actor === actor && holds(region, wait.node))) return false;
    const canMove = snapshot.data.nodes.some((one) => holds(region, one) && one.transitions.size > 0);
    const nodes = canMove ? (logic.data.chart?.nodes.filter((one) => holds(region, one)) ?? []) : [];
    return sentFrom(runtime, logic, nodes).some((type) => wanted.includes(type));
  });
}

/** The machines of its system. Roots with no other machine under them can only talk to each other, so they are one group. */
function peersOf({ world }: Runtime, actor: XActor): XActor[] {
  const machines = world.data.actors.filter(
    (other: HeapObject): other is XActor =>
      other instanceof XActor && !other.isStub && other.data.logic.data.chart !== undefined,
  );
  const around = ({ data }: XActor): XActor[] => machines.filter((other) => other.data.system === data.system);
  const own = around(actor);
  return own.length === 1 ? machines.filter((one) => around(one).length === 1) : own;
}

export function deadlocksOf(runtime: Runtime, actor: XActor): Alarm[] {
  const peers = peersOf(runtime, actor);
  if (peers.length < 2 || peers[0] !== actor) return [];
  let waits = peers.flatMap((peer) => waitsOf(runtime, peer, peers));
  for (let size = -1; size !== waits.length; ) {
    const all = waits;
    size = all.length;
    waits = all.filter((wait) =>
      wait.senders.every((sender) =>
        all.some(
          (other) =>
            other.actor === sender &&
            !canBePrompted(runtime, other, wait.types) &&
            !hasFreeRegion(runtime, other, all, wait.types),
        ),
      ),
    );
  }
  // One that waits for a member of the cycle, and for which none of them waits, is only a victim.
  const cycle = waits.filter((wait) => waits.some(({ senders }) => senders.includes(wait.actor)));
  const [first, ...others] = cycle.sort((a, b) => compareLocations(a.node.site.span, b.node.site.span));
  if (!first) return [];
  const described = cycle.map(({ actor: { name }, node, types, senders }) => ({
    how: "in-state" as const,
    actor: name,
    location: node.site.span,
    state: node.path,
    tags: types.map((type) => (isSystemEvent(type) ? "onDone" : type)),
    senders: [...new Set(senders.map((sender) => sender.name))],
  }));
  const detail = others.map(({ node }) => node.uid).join();
  const awaited = cycle.flatMap(({ types }) => types);
  return [createAlarm({ kind: "wait-cycle", location: first.node.site.span, detail, awaited, waits: described })];
}
