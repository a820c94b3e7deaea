import type { Semantics } from "../../ir/ir.js";
import type { MachineLabels, NameOf } from "../../model/actor-machine.js";
import { Description, writeTyped } from "./describe.js";
import type { OwnedLocal, OwnedMessage } from "./events.js";
import type { PrivateHeap } from "./heap.js";
import type { OwnedValue, RecordValue } from "./values.js";

export class OwnedLabels implements MachineLabels {
  constructor(private readonly semantics: Semantics) {}

  behavior({ behavior }: OwnedLocal): string | undefined {
    return behavior?.code.behavior.name;
  }

  state({ behavior, heap }: OwnedLocal, nameOf: NameOf): string[] {
    return behavior?.fields.slice(behavior.code.captures.length).map((value) => this.write(value, heap, nameOf)) ?? [];
  }

  line({ frame }: OwnedLocal): number | undefined {
    return frame?.at.kind === "operation" ? frame.at.span.line : undefined;
  }

  payload({ payload, cargo }: OwnedMessage, nameOf: NameOf): string[] {
    return payload.map((value) => this.write(value, cargo, nameOf));
  }

  parts({ payload, cargo }: OwnedMessage): (string | undefined)[] {
    return payload.map((value) => {
      if (value.kind === "actor") return value.actor.summary ? undefined : `actor ${value.actor.id}`;
      const description = new Description(cargo, 200);
      const text = description.write(value);
      return description.exact ? text : undefined;
    });
  }

  contents(contents: RecordValue, nameOf: NameOf): string {
    return this.write(contents, [], nameOf);
  }

  private write(value: OwnedValue, heap: PrivateHeap, nameOf: NameOf): string {
    if (this.semantics.typed && value.kind !== "stored") return writeTyped(value, nameOf, 4);
    if (value.kind === "actor") return nameOf(value.actor);
    return value.kind === "stored" ? "?" : value.kind === "closure" ? "λ" : new Description(heap, 4).write(value);
  }
}
