/** Ignoring an event is normal in XState. It is a finding only if the event is ignored whenever it arrives. */
import type { Envelope } from "../../eval/heap/actor.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { isPrimitive } from "../../eval/heap/unknown.js";
import { spanKey } from "../../support/location.js";
import type { XActor } from "./actor.js";
import type { StateNode } from "./chart.js";
import { activeChildren } from "./configurations.js";
import type { XSnapshot } from "./snapshot.js";

/** Its type is known to be no string, as that of a misspelt constant or a numeric enum is. */
export function isMistyped({ data: { tag } }: Envelope): boolean {
  return isPrimitive(tag) && typeof tag !== "string";
}

/** A state that has a transition for the event handles it, even if the guard says no. Without a snapshot, any state may. */
export function checkHandled(
  runtime: Runtime,
  actor: XActor,
  snapshot: XSnapshot | undefined,
  envelope: Envelope,
): void {
  const { chart } = actor.data.logic.data;
  const { tag, site, origin, sender } = envelope.data;
  if (!chart || !isPrimitive(tag) || !envelope.isChecked) return;
  const type = String(tag);
  const detail = `${type} ${chart.uid}`;
  // A callback often reports how objects stand when it starts, and again when they change. Its sends count as one.
  const clearedBy = typeof sender === "number" ? `${detail} ${sender}` : `${spanKey(site.span)} ${detail}`;
  const takes = (node: StateNode): boolean =>
    node.candidates(type).length > 0 || activeChildren(node, snapshot?.data.nodes ?? []).some(takes);
  const isKnown = chart.handles(type);
  if (snapshot ? takes(chart.root) : isKnown) return void runtime.observations.cleared.add(clearedBy);
  if (isKnown && origin !== "actor") return;
  runtime.alarm({
    kind: "unhandled",
    location: site.span,
    detail,
    tag: type,
    receiver: actor.creation,
    definition: { name: actor.title, location: chart.root.site.span },
    ...(isKnown
      ? { cause: "wrong-state", state: snapshot?.where ?? "", clearedBy }
      : { cause: "no-transition", known: chart.descriptors }),
  });
}
