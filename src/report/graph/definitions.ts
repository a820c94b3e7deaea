/** The actors of a message flow as a reader knows them: by their definitions, wherever they are created. */
import type { NamedPlace } from "../../model/alarms.js";
import type { ActorProtocol, MessageFlow } from "../../model/protocols.js";
import { groupBy } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { compareLocations, spanKey } from "../../support/location.js";

/** No two have the same `name`. */
export interface ActorDefinition extends NamedPlace {
  /** The simple and the qualified name, which others may have too. */
  readonly aliases: readonly string[];
  readonly package: string;
  readonly protocols: readonly ActorProtocol[];
}

export function definitionsOf({ actors }: MessageFlow): ActorDefinition[] {
  const groups = [...groupBy(actors, ({ location }) => spanKey(location)).values()]
    .map((protocols) => ({ protocols, first: present(protocols[0]) }))
    .sort((a, b) => compareLocations(a.first.location, b.first.location));
  const byName = groupBy(groups, ({ first }) => first.name);
  return groups.map(({ protocols, first: { name, owner, location } }) => {
    const namesakes = present(byName.get(name)).map(({ first }) => first);
    const sameOwner = namesakes.filter((other) => other.owner === owner);
    const sharesLine = sameOwner.filter((other) => other.location.line === location.line).length > 1;
    const qualified = owner?.endsWith(`.${name}`) && sameOwner.length < namesakes.length ? owner : name;
    const rivals = qualified === name ? namesakes : sameOwner;
    const file = rivals.every((other) => other.location.file === location.file) ? "" : `:${location.file}`;
    const place = `${file}:${location.line}${sharesLine ? `:${location.column}` : ""}`;
    return {
      name: rivals.length === 1 ? qualified : qualified + place,
      aliases: owner === undefined ? [name] : [name, owner],
      package: packageOf(owner ?? ""),
      location,
      protocols,
    };
  });
}

/** A qualified name does not say where its package ends, so this goes by the convention that classes are capitalized. */
function packageOf(owner: string): string {
  const parts = owner.split(".").slice(0, -1);
  const end = parts.findIndex((part) => /^\p{Lu}/u.test(part));
  return (end < 0 ? parts : parts.slice(0, end)).join(".");
}

export function isFullyRead({ protocols }: ActorDefinition): boolean {
  return protocols.every(({ states }) => states.every(({ isOpen }) => !isOpen));
}
