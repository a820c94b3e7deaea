/** How many actors the start of a system creates, before anyone has taken a message. */
import type { Site } from "../heap.js";
import type { ChoiceNode, ScriptNode } from "./scripts.js";

const UNKNOWN = Number.POSITIVE_INFINITY;

/** The most on any way through the script. It is infinite if the script has a loop, or leaves some actor unstarted. */
export function birthsIn(start: ChoiceNode, site: Site): number {
  const known = new Map<ChoiceNode, number>();
  const from = (first: ScriptNode): number => {
    let [node, births] = [first, 0];
    for (; node.kind === "send" || node.kind === "create"; node = node.next.node)
      if (node.kind === "create") births += Number(node.child.site === site) + from(node.start.node);
    if (node.kind !== "choice") return node.kind === "unstarted" ? UNKNOWN : births;
    if (!known.has(node)) {
      known.set(node, UNKNOWN);
      known.set(node, Math.max(0, ...node.options.map(({ link }) => from(link.node))));
    }
    return births + (known.get(node) ?? UNKNOWN);
  };
  return from(start);
}
