import { writeLiteral } from "../../ir/literals.js";
import type { ActorId } from "../../model/identities.js";
import type { OwnedValue, RecordValue } from "./values.js";

/** A value of a typed language, in Java's notation. `room` limits the items of an array. */
export function writeTyped(value: OwnedValue, nameOf: (actor: ActorId) => string, room = 8): string {
  if (value.kind === "actor") return nameOf(value.actor);
  if (value.kind === "boolean") return String(value.value);
  if (value.kind === "void") return "null";
  if (value.kind !== "record") return new Description([]).write(value);
  const items = value.fields.slice(0, room).map((item) => writeTyped(item, nameOf, room));
  return `{${[...items, ...(value.fields.length > room ? ["..."] : [])].join(", ")}}`;
}

/** Turns values into text, as `write` does, or for strings, symbols and characters as `display` does. */
export class Description {
  /** Whether the text is what a concrete run would give. */
  exact = true;
  private left: number;

  /** `room` limits the items shown, which also cuts off cyclic data. */
  constructor(
    private readonly heap: readonly RecordValue[],
    room = 24,
    /** Strings and characters inside records go without their quotes too. */
    private readonly bare = false,
  ) {
    this.left = room;
  }

  display(value: OwnedValue): string {
    return value.kind === "string" || value.kind === "symbol" || value.kind === "character"
      ? value.value
      : this.write(value);
  }

  write(value: OwnedValue): string {
    switch (value.kind) {
      case "private":
      case "record":
        return this.record(this.open(value));
      case "closure":
        return value.code.kind === "routine"
          ? `#<procedure ${value.code.procedure.name}>`
          : `#<behavior ${value.code.behavior.name}>`;
      case "actor":
        return `#<actor ${value.actor.site.name}>`;
      case "shared":
        return this.vague(`#<shared ${value.site.shape.name}>`);
      case "range":
        return this.vague("an integer");
      case "any":
        return this.vague(`a ${value.type}`);
      case "summary":
        return this.vague(`a ${value.site.shape.name}`);
      case "stored":
      case "frame":
        return this.vague("a value");
      default:
        return writeLiteral(value);
    }
  }

  private vague(text: string): string {
    this.exact = false;
    return text;
  }

  private open(value: OwnedValue | undefined): RecordValue | undefined {
    return value?.kind === "private" ? this.heap[value.index] : value?.kind === "record" ? value : undefined;
  }

  private record(record: RecordValue | undefined): string {
    const parts: string[] = [];
    const add = (item: OwnedValue | undefined): boolean => {
      const fits = item !== undefined && this.left-- > 0;
      parts.push(
        fits ? (item.kind === "symbol" || this.bare ? this.display(item) : this.write(item)) : this.vague("..."),
      );
      return fits;
    };
    if (!record?.site.shape.link) {
      record?.fields.every(add);
      return `#(${parts.join(" ")})`;
    }
    for (let link: RecordValue = record; add(link.fields[0]); ) {
      const rest = link.fields[1];
      const next = this.open(rest);
      if (next?.site.shape === link.site.shape) link = next;
      else {
        if (rest?.kind !== "empty" && parts.push(".")) add(rest);
        break;
      }
    }
    return `(${parts.join(" ")})`;
  }
}
