import type { ActorId, Identity } from "../../model/identities.js";
import type { Renamer, Renaming } from "../../model/renaming.js";
import { mergeNames, NOBODY } from "../../model/renaming.js";
import { present } from "../../support/errors.js";
import type { ActorRules } from "./actors.js";
import type { Context } from "./context.js";
import type { OwnedLocal, OwnedMessage } from "./events.js";
import type { Locals } from "./locals.js";
import type { Compound, OwnedValue } from "./values.js";

export class Names implements Renamer {
  private readonly ofValues = new Map<OwnedValue, readonly Identity[]>();

  constructor(
    private readonly context: Context,
    private readonly locals: Locals,
    private readonly actors: ActorRules,
  ) {}

  /** It uses no recursion, since lists can be long. */
  inValue(root: OwnedValue): readonly Identity[] {
    const { ofValues } = this;
    if (root.kind !== "actor" && root.kind !== "shared" && !("fields" in root)) return NOBODY;
    let names = ofValues.get(root);
    const pending: OwnedValue[] = names ? [] : [root];
    for (let value = pending.at(-1); value; value = pending.at(-1)) {
      if ("fields" in value) {
        const before = pending.length;
        for (const field of value.fields) if ("fields" in field && !ofValues.has(field)) pending.push(field);
        if (pending.length > before) continue;
        names = mergeNames(value.fields.map((field) => this.inValue(field)));
        this.context.options.budget.charge(4 + ((value.fields.length + names.length) >> 2));
      } else names = value.kind === "actor" ? [value.actor] : value.kind === "shared" ? [value.record] : NOBODY;
      ofValues.set(value, names);
      pending.pop();
    }
    return present(names);
  }

  inLocal({ self, behavior, frame, heap }: OwnedLocal): readonly Identity[] {
    return mergeNames([[self], ...[behavior, frame, ...heap].map((value) => (value ? this.inValue(value) : NOBODY))]);
  }

  inMessage({ sender, payload, cargo }: OwnedMessage): readonly Identity[] {
    return mergeNames([sender ? [sender] : NOBODY, ...[...payload, ...cargo].map((value) => this.inValue(value))]);
  }

  renameValue<T extends OwnedValue>(root: T, rename: Renaming): T {
    const { values, options } = this.context;
    const isMoved = (value: OwnedValue): boolean => this.inValue(value).some((name) => rename(name) !== name);
    const done = new Map<OwnedValue, OwnedValue>();
    const pending: OwnedValue[] = isMoved(root) ? [root] : [];
    for (let value = pending.at(-1); value; value = pending.at(-1)) {
      if (value.kind === "actor") done.set(value, values.actor(rename(value.actor)));
      else if (value.kind === "shared") done.set(value, values.shared(rename(value.record)));
      else if (!done.has(value)) {
        const { fields } = value as Compound;
        const before = pending.length;
        for (const field of fields) if (!done.has(field) && isMoved(field)) pending.push(field);
        if (pending.length > before) continue;
        const renamed = fields.map((field) => done.get(field) ?? field);
        done.set(value, values.withFields(value as Compound, renamed));
        options.budget.charge(12 + 2 * fields.length);
      }
      pending.pop();
    }
    return (done.get(root) ?? root) as T;
  }

  renameLocal({ self, serial, pending, behavior, frame, heap }: OwnedLocal, rename: Renaming): OwnedLocal {
    const { values, options } = this.context;
    options.budget.charge(30);
    return this.locals.intern(
      rename(self),
      serial,
      pending.kind === "access" ? { ...pending, record: rename(pending.record) } : pending,
      [behavior, frame].map((root) => (root ? this.renameValue(root, rename) : values.void)),
      heap.map((record) => this.renameValue(record, rename)),
    );
  }

  renameMessage(message: OwnedMessage, rename: Renaming): OwnedMessage {
    if (this.inMessage(message).every((name) => rename(name) === name)) return message;
    this.context.options.budget.charge(20);
    return this.actors.intern({
      ...message,
      sender: message.sender && rename<ActorId>(message.sender),
      payload: message.payload.map((value) => this.renameValue(value, rename)),
      cargo: message.cargo.map((record) => this.renameValue(record, rename)),
    });
  }
}
