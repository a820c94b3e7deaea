/** The local states and messages of a protocol's actors. Equal ones are one object. */

import type { Budget } from "../../../model/budget.js";
import type { Interned, Local, MachineTypes, Message, NextAction } from "../../../model/events.js";
import type { ActorId, Identity } from "../../../model/identities.js";
import { mergeNames, NOBODY, type Renamer, type Renaming } from "../../../model/renaming.js";
import type { ProgramPoint } from "../../../model/sites.js";
import { Interner } from "../../../support/vector-table.js";
import type { MessageType } from "./message-types.js";
import type { ScriptNode, ScriptOption } from "./scripts.js";

/** What a replay must know of a turn: what starts it, and with which inputs. */
export type ReplayHint = Pick<ScriptOption, "tag" | "inputs"> & { readonly task: "start" | "outside" | "receive" };

export interface ProtocolTypes extends MachineTypes {
  readonly local: ProtocolLocal;
  readonly message: ProtocolMessage;
  readonly input: ReplayHint;
}

/** A node of a script with the actors that it is given, of which the first is the one that is there. */
interface Position extends Interned {
  readonly node: ScriptNode;
  readonly actors: readonly ActorId[];
  /** The same actors, each once. */
  names: readonly Identity[] | undefined;
}

export interface ProtocolLocal extends Local {
  /** Nothing before the start of the system, for a courier, and for an actor that only has to stop. */
  readonly at: Position | undefined;
  /** It is created for the first order. */
  readonly courier: ActorId | undefined;
}

/** What an actor keeps whatever its script does. */
export type Lasting = Pick<ProtocolLocal, "serial" | "courier">;

export const NEWBORN: Lasting = { serial: 0, courier: undefined };

export interface ProtocolMessage extends Message {
  readonly messageType: MessageType;
  readonly actors: readonly ActorId[];
}

const KINDS: readonly NextAction["kind"][] = ["receive", "send", "create", "compute", "stop", "spin", "terminated"];

export class ProtocolStates implements Renamer {
  /** By id. */
  readonly messages: ProtocolMessage[] = [];
  private readonly positions = new Interner<Position>();
  private readonly locals = new Interner<ProtocolLocal>();
  private readonly messageTable = new Interner<ProtocolMessage>();

  constructor(private readonly budget: Budget) {}

  position(node: ScriptNode, actors: readonly ActorId[]): Position {
    return this.positions.intern([node.id], actors, (id) => ({ id, node, actors, names: undefined }));
  }

  local(self: ActorId, { serial, courier }: Lasting, pending: NextAction, at?: Position): ProtocolLocal {
    const key = [self.id, serial, KINDS.indexOf(pending.kind), at?.id ?? -1, courier?.id ?? -1];
    return this.locals.intern(key, [], (id) => {
      return { id, self, pending, hasBehavior: at?.node.isStartUp === false, serial, at, courier };
    });
  }

  message(messageType: MessageType, site: ProgramPoint, actors: readonly ActorId[]): ProtocolMessage {
    return this.messageTable.intern([messageType.id], actors, (id) => {
      const { tag, key, isSignal, overtakes, amends, role } = messageType;
      const manner = { isSignal, overtakes, amends, isAmendable: key !== undefined && role !== "reply" };
      this.messages[id] = { id, tag, site, sender: undefined, messageType, actors, ...manner };
      return this.messages[id];
    });
  }

  inLocal({ self, at, courier }: ProtocolLocal): readonly Identity[] {
    return mergeNames([courier ? [self, courier] : [self], at ? this.namesAt(at) : NOBODY]);
  }

  inMessage({ actors }: ProtocolMessage): readonly Identity[] {
    return actors.length < 2 ? actors : [...new Set(actors)];
  }

  /** The actors of a protocol share no records. */
  inValue(): readonly Identity[] {
    return NOBODY;
  }

  renameLocal({ self, serial, pending, at, courier }: ProtocolLocal, rename: Renaming): ProtocolLocal {
    const isMoved = at && this.namesAt(at).some((name) => rename(name) !== name);
    this.budget.charge(isMoved ? 44 + 2 * at.actors.length : 30);
    const lasting = { serial, courier: courier && rename(courier) };
    return this.local(rename(self), lasting, pending, isMoved ? this.position(at.node, at.actors.map(rename)) : at);
  }

  renameMessage(message: ProtocolMessage, rename: Renaming): ProtocolMessage {
    if (message.actors.every((name) => rename(name) === name)) return message;
    this.budget.charge(20);
    return this.message(message.messageType, message.site, message.actors.map(rename));
  }

  renameValue(value: Interned): Interned {
    return value;
  }

  private namesAt(at: Position): readonly Identity[] {
    if (!at.names) {
      at.names = [...new Set(at.actors)];
      this.budget.charge(4 + ((1 + at.actors.length + at.names.length) >> 2));
    }
    return at.names;
  }
}
