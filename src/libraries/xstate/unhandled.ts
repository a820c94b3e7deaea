/** Ignoring an event is normal in XState. It is a finding only if the event is ignored whenever it arrives. */
import type { Envelope } from "../../eval/heap/actor.js";
import { alarmKey } from "../../eval/heap/observations.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { isPrimitive } from "../../eval/heap/unknown.js";
import { suggest } from "../../support/words.js";
import type { XActor } from "./actor.js";
import type { StateNode } from "./chart.js";
import { activeChildren } from "./configurations.js";
import type { ActorSnapshot } from "./snapshot.js";

/** Its type is known to be no string, as that of a misspelt constant or a numeric enum is. */
export function isMistyped({ data: { tag } }: Envelope): boolean {
  return isPrimitive(tag) && typeof tag !== "string";
}

/** A state that has a transition for the event handles it, even if the guard says no. Without a snapshot, any state may. */
export function checkHandled(
  runtime: Runtime,
  actor: XActor,
  snapshot: ActorSnapshot | undefined,
  letter: Envelope,
): void {
  const { chart } = actor.data.logic.data;
  const { tag, site, origin, sender } = letter.data;
  if (!chart || !isPrimitive(tag) || !letter.isChecked) return;
  const type = String(tag);
  const place = { rule: "unhandled-message", location: site.span, detail: `${type} ${chart.uid}` };
  // A callback often reports how objects stand when it starts, and again when they change. Its sends count as one.
  const clearedBy = typeof sender === "number" ? `${place.detail} ${sender}` : alarmKey(place);
  const takes = (node: StateNode): boolean =>
    node.candidates(type).length > 0 || activeChildren(node, snapshot?.data.nodes ?? []).some(takes);
  const isKnown = chart.handles(type);
  if (snapshot ? takes(chart.root) : isKnown) return void runtime.observations.cleared.add(clearedBy);
  if (isKnown && origin !== "actor") return;
  const message = isKnown
    ? `the event ${type} always reaches ${actor.name} in a state that ignores it, such as ${snapshot?.where}`
    : `no state of ${actor.name} handles the event ${type}${suggest(type, chart.descriptors)}`;
  const related = [{ ...chart.root.site.span, message: `${actor.title} is defined here` }];
  runtime.alarm({ ...place, message, related, clearedBy: isKnown ? clearedBy : undefined });
}
