/** What an object allows of its properties. Few objects restrict anything, so only those carry the fields for it. */
import type { HeapObject } from "./heap.js";
import { type Integrity, type List, object, Plain } from "./values.js";

export const Attribute = { readOnly: 1, hidden: 2, permanent: 4 } as const;

const IMPLIED: Readonly<Record<Integrity, number>> = {
  closed: 0,
  sealed: Attribute.permanent,
  frozen: Attribute.permanent | Attribute.readOnly,
};

/** The attributes of a property that it has. */
export function attributesOf(owner: Plain | List, key: string): number {
  const { integrity } = owner.data;
  const own = owner instanceof Plain ? owner.data.attributes?.get(key) : undefined;
  return (own ?? 0) | (integrity ? IMPLIED[integrity] : 0);
}

export function setAttributes(owner: Plain, key: string, attributes: number): void {
  if ((owner.data.attributes?.get(key) ?? 0) !== attributes)
    owner.edit().attributes = new Map([...(owner.data.attributes ?? []), [key, attributes]]);
}

/** Makes properties not enumerable. */
export function hide<T extends Plain>(owner: T, keys: Iterable<string> = owner.data.properties.keys()): T {
  const attributes = new Map(owner.data.attributes);
  for (const key of keys) attributes.set(key, (attributes.get(key) ?? 0) | Attribute.hidden);
  owner.edit().attributes = attributes;
  return owner;
}

export function hasIntegrity({ data: { integrity } }: Plain | List, level: Integrity): boolean {
  return integrity !== undefined && IMPLIED[integrity] >= IMPLIED[level];
}

export function restrict(owner: Plain | List, level: Integrity): void {
  if (!hasIntegrity(owner, level)) owner.edit().integrity = level;
}

/** The properties that the program has put on something that is no plain object, such as an array or a promise. */
export function extraOf({ data: { extra } }: HeapObject): Plain | undefined {
  return extra instanceof Plain ? extra : undefined;
}

export function addExtra(owner: HeapObject): Plain {
  const extra = extraOf(owner) ?? object({ heap: owner.heap, at: owner.site });
  if (!extraOf(owner)) Object.assign(owner.edit(), { extra });
  return extra;
}
