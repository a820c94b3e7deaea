/** What the states of a counting search are made of. Equal parts are one object. */

import type { ActorMachine } from "../../model/actor-machine.js";
import type { Interned, Local, Message } from "../../model/events.js";
import type { ActorId, Identity, RecordId } from "../../model/identities.js";
import type { Renaming } from "../../model/renaming.js";
import { mergeNames } from "../../model/renaming.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { Interner } from "../../support/vector-table.js";

interface Named {
  readonly id: number;
  /** The members that it names, in the order of first mention. */
  readonly members: readonly Identity[];
}

/** An actor with the front of its mailbox, in order. */
export interface ActorPart extends Named {
  readonly kind: "actor";
  readonly local: Local;
  readonly queue: readonly Message[];
  /** From now on its messages wait in channels, behind the queue. */
  readonly spilled: boolean;
}

/** Messages that wait for one actor, in no known order to those of other channels. Without a sender there is one. */
export interface Channel extends Named {
  readonly kind: "channel";
  readonly to: ActorId;
  readonly from: ActorId | undefined;
  readonly messages: readonly Message[];
}

export interface RecordPart extends Named {
  readonly kind: "record";
  readonly record: RecordId;
  readonly contents: Interned;
}

export type Part = ActorPart | Channel | RecordPart;

export class Parts {
  private readonly interner = new Interner<Part>();
  private readonly renamed = new Map<string, Part>();
  private readonly shapes = new Map<Part, Part>();

  constructor(private readonly machine: ActorMachine) {}

  actorPart(local: Local, queue: readonly Message[], spilled: boolean): ActorPart {
    return this.interner.intern([0, local.id, Number(spilled)], queue, (id) => {
      const members = this.membersOf(this.machine.names.inLocal(local), queue);
      return { kind: "actor", id, members, local, queue, spilled };
    }) as ActorPart;
  }

  channel(to: ActorId, from: ActorId | undefined, messages: readonly Message[]): Channel {
    return this.interner.intern([1, to.id, from?.id ?? -1], messages, (id) => {
      return { kind: "channel", id, members: this.membersOf(from ? [from, to] : [to], messages), to, from, messages };
    }) as Channel;
  }

  recordPart(record: RecordId, contents: Interned): RecordPart {
    return this.interner.intern([2, record.id, contents.id], [], (id) => {
      return {
        kind: "record",
        id,
        members: this.membersOf(this.machine.names.inValue(contents), []),
        record,
        contents,
      };
    }) as RecordPart;
  }

  /** Equal for parts that differ only in the names of their members. */
  shapeOf(part: Part): number {
    return remember(this.shapes, part, () => this.renumber(part, [...part.members.keys()])).id;
  }

  /** The part with these serial numbers for its members. */
  renumber(part: Part, serials: readonly number[]): Part {
    if (part.members.every(({ serial }, index) => serial === serials[index])) return part;
    return remember(this.renamed, `${part.id} ${serials}`, () => {
      const { names, system } = this.machine;
      const rename: Renaming = (name) =>
        name.member
          ? (system.identities.member(name.site, present(serials[part.members.indexOf(name)])) as typeof name)
          : name;
      const renameAll = (messages: readonly Message[]): Message[] =>
        messages.map((message) => names.renameMessage(message, rename));
      switch (part.kind) {
        case "actor":
          return this.actorPart(names.renameLocal(part.local, rename), renameAll(part.queue), part.spilled);
        case "channel":
          return this.channel(rename(part.to), part.from && rename(part.from), renameAll(part.messages));
        case "record":
          return this.recordPart(part.record, names.renameValue(part.contents, rename));
      }
    });
  }

  private membersOf(own: readonly Identity[], messages: readonly Message[]): Identity[] {
    const { names, budget } = this.machine;
    budget.charge(40 + 8 * messages.length);
    const all = mergeNames([own, ...messages.map((message) => names.inMessage(message))]);
    return [...new Set(all)].filter(({ member }) => member);
  }
}
