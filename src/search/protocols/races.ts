/** One alarm for each use of the context on another thread, and one for each variable. */
import { createAlarm } from "../../model/alarms.js";
import type { Race } from "../../model/protocols.js";
import { groupBy } from "../../support/collections.js";
import { compareLocations, spanKey } from "../../support/location.js";
import { likely, type ProtocolAlarm, type ProtocolSearch } from "./analysis.js";

export function findRaces({ traffic }: ProtocolSearch): ProtocolAlarm[] {
  const groups = groupBy(traffic.flow.races, ({ declaration, site }) => spanKey(declaration ?? site));
  return [...groups.values()].flatMap((races) => {
    const [first, ...others] = races.toSorted((a, b) => compareLocations(a.site, b.site));
    return first ? alarmOf(first, others) : [];
  });
}

/** A variable that is only read there may no longer change by then, and `actorOf` fails only if the actor has stopped. */
function alarmOf(
  { actor, used, access, site: location, callback, declaration }: Race,
  others: readonly Race[],
): ProtocolAlarm {
  const places = new Map(
    others.flatMap((other) => [other.site, other.callback]).map((site) => [`${site.file}:${site.line}`, site]),
  );
  for (const { file, line } of [location, callback]) places.delete(`${file}:${line}`);
  const variable = declaration && { declaration, isWritten: access === "write", others: [...places.values()] };
  const data = { kind: "outside-turn", location, used, user: { location: callback }, variable } as const;
  if (access !== "read" && used !== "`actorOf`")
    return { actor, alarm: createAlarm(data), standing: { kind: "evident" } };
  return likely(actor, data, [
    { actor: actor.name, step: "hands code to another thread, and goes on to its next message", location: callback },
    {
      actor: "the callback",
      step: access === "read" ? `reads ${used}, which a handler may be changing` : `uses ${used}`,
      location,
    },
  ]);
}
