/** Machines that each wait for an event which only another of them would send. */
import { eachThing, type Thing, type Value } from "../../../runtime/heap.js";
import { walkWithin } from "../../../runtime/link.js";
import type { Alarm } from "../../../runtime/observations.js";
import type { Runtime } from "../../../runtime/runtime.js";
import { Closure, Plain } from "../../../runtime/values.js";
import { compareLocations } from "../../../support/location.js";
import { enumerate } from "../../../support/words.js";
import { XActor } from "./actor.js";
import { isSystemEvent, type StateNode } from "./chart.js";
import { isAction } from "./creators.js";
import type { Logic } from "./logic.js";

const typesOfCode = new WeakMap<object, string[]>();

/** The types of the event literals in a function. */
function typesIn({ data: { routine } }: Closure): string[] {
  const types = typesOfCode.get(routine) ?? [];
  if (typesOfCode.has(routine)) return types;
  typesOfCode.set(routine, types);
  walkWithin(routine.procedure, (statement) => {
    const operands =
      statement.kind === "let" && statement.operator.kind === "dynamic" && statement.operator.name === "object"
        ? statement.operands
        : [];
    const texts = operands.map((atom) =>
      atom.kind === "literal" && atom.literal.kind === "string" ? atom.literal.value : undefined,
    );
    const type = texts.find((_, index) => index % 2 === 1 && texts[index - 1] === "type");
    if (type !== undefined) types.push(type);
  });
  return types;
}

/** The types of the events that an action may send to another actor. */
function sentBy(logic: Logic, given: Value): string[] {
  const name =
    given instanceof Plain && !(given instanceof Closure) && !isAction(given)
      ? given.data.properties.get("type")
      : given;
  const action = typeof name === "string" ? logic.data.implementations.get(`actions ${name}`) : name;
  if (action instanceof Closure) return typesIn(action);
  if (!isAction(action) || !["sendTo", "sendParent", "enqueueActions"].includes(String(action.data.held[0]))) return [];
  const types: string[] = [];
  eachThing(action.data.held, (part: Thing) => {
    const type = part instanceof Plain ? part.data.properties.get("type") : undefined;
    types.push(...(part instanceof Closure ? typesIn(part) : typeof type === "string" ? [type] : []));
  });
  return types;
}

const repertoires = new WeakMap<Logic, ReadonlySet<string>>();

function repertoireOf(logic: Logic): ReadonlySet<string> {
  const { chart, values } = logic.data;
  const actionsOf = (node: StateNode): number[] => [
    ...node.entry,
    ...node.exit,
    ...[...node.transitions.values(), node.always].flat().flatMap(({ actions }) => actions),
  ];
  const repertoire =
    repertoires.get(logic) ?? new Set(chart?.nodes.flatMap(actionsOf).flatMap((index) => sentBy(logic, values[index])));
  repertoires.set(logic, repertoire);
  return repertoire;
}

export function sentByChildren({ world }: Runtime, actor: XActor): Set<string> {
  const children = world.data.actors.filter(
    (other) => other instanceof XActor && other.data.parent === actor,
  ) as XActor[];
  return new Set(children.flatMap(({ data }) => [...repertoireOf(data.logic)]));
}

interface Wait {
  readonly actor: XActor;
  readonly node: StateNode;
  readonly types: readonly string[];
  readonly senders: readonly XActor[];
}

function waitsOf(actor: XActor, peers: readonly XActor[]): Wait[] {
  const { nodes } = actor.data.snapshot.data;
  return nodes.flatMap((leaf) => {
    const node =
      leaf.type === "atomic"
        ? [leaf, ...leaf.ancestors.slice(0, -1)].find(({ transitions }) => transitions.size > 0)
        : undefined;
    const types = [...(node?.transitions.keys() ?? [])].filter((type) => !isSystemEvent(type));
    const leaves = types.some((type) => node?.transitions.get(type)?.some(({ targets }) => targets));
    const sendersOf = (type: string): XActor[] =>
      peers.filter((peer) => peer !== actor && repertoireOf(peer.data.logic).has(type));
    if (!node?.parent || !leaves || types.some((type) => sendersOf(type).length === 0)) return [];
    return { actor, node, types, senders: [...new Set(types.flatMap(sendersOf))] };
  });
}

/** Whether an event from outside the cycle would make it send what another waits for, as it stands. */
function canBePrompted({ actor, types }: Wait, wanted: readonly string[]): boolean {
  const { logic, snapshot } = actor.data;
  const others = snapshot.data.nodes.flatMap(({ transitions }) =>
    [...transitions].flatMap(([type, list]) => (types.includes(type) || isSystemEvent(type) ? [] : list)),
  );
  return others.some(({ actions }) =>
    actions.some((index) => sentBy(logic, logic.data.values[index]).some((type) => wanted.includes(type))),
  );
}

export function deadlocksOf({ world }: Runtime, actor: XActor): Alarm[] {
  const isPeer = (other: Thing): other is XActor =>
    other instanceof XActor &&
    !other.isShell &&
    other.data.system === actor.data.system &&
    other.data.logic.data.chart !== undefined;
  const peers = world.data.actors.filter(isPeer);
  if (peers.length < 2 || peers[0] !== actor) return [];
  let waits = peers.flatMap((peer) => waitsOf(peer, peers));
  for (let size = -1; size !== waits.length; ) {
    const all = waits;
    size = all.length;
    waits = all.filter((wait) =>
      wait.senders.every((sender) => all.some((other) => other.actor === sender && !canBePrompted(other, wait.types))),
    );
  }
  // One that waits for a member of the cycle, and for which none of them waits, is only a victim.
  const cycle = waits.filter((wait) => waits.some(({ senders }) => senders.includes(wait.actor)));
  const [first, ...others] = cycle.sort((a, b) => compareLocations(a.node.site.span, b.node.site.span));
  if (!first) return [];
  const describe = ({ actor: { name }, node, types, senders }: Wait): string =>
    `${name} waits in ${node.path} for ${enumerate(types, "or")} from ${enumerate([...new Set(senders.map((sender) => sender.name))], "or")}`;
  const related = others.map((wait) => ({ ...wait.node.site.span, message: describe(wait) }));
  const detail = others.map(({ node }) => node.uid).join();
  return [
    {
      rule: "deadlock",
      location: first.node.site.span,
      detail,
      message: enumerate([...new Set(cycle.map(describe))], "and"),
      related,
    },
  ];
}
