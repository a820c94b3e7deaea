/** The events that a machine declares, and its input. */
import { HeapObject } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { ANY, inhabited, literalType, OPAQUE, Sort, Type, unionOf } from "../../eval/heap/types.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { Plain } from "../../eval/heap/values.js";
import { remember } from "../../support/collections.js";
import type { MachinePart } from "./host.js";
import { xstateHost } from "./host.js";
import type { Logic } from "./logic.js";

export function declared(runtime: Runtime, { data: { types, site } }: Logic, part: MachinePart): Type | undefined {
  if (types instanceof Unknown) return OPAQUE;
  const source = xstateHost(runtime).types;
  const literal = types instanceof Plain ? types : undefined;
  const value = literal?.data.properties.get(part);
  const type =
    (value instanceof Plain ? source.asserted(value.site.span) : undefined) ??
    source.ofMachine(site.span, literal?.site.span, part) ??
    (value instanceof HeapObject || literal?.data.vague ? OPAQUE : undefined);
  return type?.parts.undeclared ? undefined : type && inhabited(type);
}

export class DeclaredEvents {
  /** The events that the declared type names. */
  readonly listed = new Map<string, Type>();
  /** The members of that type which do not say which events they are. */
  private readonly others: Type[] = [];
  private readonly unlisted = new Map<string, Type>();

  constructor(private readonly events: Type | undefined) {
    const payloads = new Map<string, Type[]>();
    for (const member of events?.members ?? []) {
      const tag = member.property("type");
      const names = tag.parts.opaque ? undefined : tag.parts.literals;
      if (!names) this.others.push(member);
      for (const name of names ?? []) remember(payloads, String(name), () => []).push(member);
    }
    for (const [name, members] of payloads) this.listed.set(name, unionOf(members.map((one) => eventType(name, one))));
  }

  typeOf(name: string): Type {
    const other = (): Type | undefined => this.events && (this.others.length === 1 ? this.others[0] : OPAQUE);
    return this.listed.get(name) ?? remember(this.unlisted, name, () => eventType(name, other()));
  }

  /** Whether the declared type has no events but those that it names. */
  get isClosed(): boolean {
    return this.events !== undefined && this.others.length === 0;
  }

  /** Whether the declared type takes events of any name. */
  get takesAnyName(): boolean {
    return this.others.some((member) => !member.property("type").parts.opaque);
  }
}

const known = new WeakMap<object, DeclaredEvents>();

export function declaredEventsOf(runtime: Runtime, logic: Logic): DeclaredEvents {
  const owner = logic.data.chart ?? logic.data.site;
  return remember(known, owner, () => new DeclaredEvents(declared(runtime, logic, "events")));
}

function eventType(name: string, member: Type | undefined): Type {
  const properties = (): Map<string, Type> =>
    new Map([["type", literalType(name)], ...[...(member?.properties ?? [])].filter(([key]) => key !== "type")]);
  if (!member) return new Type({ sorts: Sort.object, properties, rest: () => ANY, undeclared: true });
  return new Type({ sorts: Sort.object, properties, rest: member.parts.opaque ? () => OPAQUE : member.parts.rest });
}
