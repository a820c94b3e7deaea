/**
 * What a turn does to others, as a graph. A node works on a list of actors, of which the first is the one that moves,
 * and gives each by its position there. So it serves for all actors that differ only in whom they know.
 */
import type { Alarm } from "../../../model/alarms.js";
import type { Json } from "../../../model/traces.js";
import { remember } from "../../../support/collections.js";
import type { ActorKind, Form } from "./forms.js";
import type { MessageType } from "./message-types.js";

/** A node, and the actors that it is given. While a turn is recorded they are its own numbers, and then positions. */
export interface ScriptLink {
  readonly node: ScriptNode;
  readonly actors: readonly number[];
}

/** The tag of a turn in which the actor never gets to see the signal. */
export const DROPPED = "(dropped)";

export interface ScriptOption {
  readonly link: ScriptLink;
  /** For a witness: which message from outside it takes, and its inputs. */
  readonly tag: string | undefined;
  readonly inputs: readonly Json[];
}

interface Phase {
  /** From here the actor may create before it has taken anything from a mailbox or from outside. */
  readonly isStartUp: boolean;
}

/** The start of a turn, or of a round of a loop. */
export interface ChoiceNode extends Phase {
  readonly kind: "choice";
  readonly id: number;
  readonly options: ScriptOption[];
  /** Each is raised on some way from here. */
  readonly alarms: Map<string, Pick<ScriptOption, "tag" | "inputs"> & { readonly alarm: Alarm }>;
}

/**
 * `names` fill the holes of the form. An actor that is `open` may take a message from outside instead of waiting, and one
 * that is `waiting` in a turn takes only the signals that overtake its mailbox.
 */
export interface RestNode {
  readonly kind: "rest" | "open" | "waiting" | "unstarted";
  readonly form: Form;
  readonly names: readonly number[];
}

type Action =
  | RestNode
  /** What `remains` of an actor loses its messages, and answers a watch. */
  | { readonly kind: "stop"; readonly remains: ScriptNode | undefined }
  | { readonly kind: "remains" }
  | {
      readonly kind: "send";
      readonly messageType: MessageType;
      readonly names: readonly number[];
      readonly next: ScriptLink;
    }
  /** The child comes last in the list of both links. */
  | { readonly kind: "create"; readonly child: ActorKind; readonly start: ScriptLink; readonly next: ScriptLink };

export type ScriptNode = ChoiceNode | (Action & Phase & { readonly id: number });

export type SendNode = ScriptNode & { readonly kind: "send" };
export type CreateNode = ScriptNode & { readonly kind: "create" };

export class Scripts {
  readonly nodes: ScriptNode[] = [];
  private readonly known = new Map<string, ScriptNode>();

  choice(isStartUp: boolean): ChoiceNode {
    const node: ChoiceNode = { kind: "choice", id: this.nodes.length, isStartUp, options: [], alarms: new Map() };
    this.nodes.push(node);
    return node;
  }

  stop(self: number, hasRemains = false): ScriptLink {
    const remains = hasRemains ? this.remains(self).node : undefined;
    return this.link([self], `stop ${hasRemains}`, false, () => ({ kind: "stop", remains }));
  }

  remains(self: number): ScriptLink {
    return this.link([self], "remains", false, () => ({ kind: "remains" }));
  }

  rest(self: number, kind: RestNode["kind"], form: Form, names: readonly number[]): ScriptLink {
    return this.link([self, ...names], `${kind} ${form.id}`, kind === "unstarted", (at) => ({
      kind,
      form,
      names: at(names),
    }));
  }

  /** The first of `names` is the receiver, or the sender itself if the message is for its courier. */
  send(self: number, messageType: MessageType, names: readonly number[], next: ScriptLink): ScriptLink {
    return this.link(
      [self, ...names, ...next.actors],
      `send ${messageType.id} ${next.node.id}`,
      next.node.isStartUp,
      (at) => ({
        kind: "send",
        messageType,
        names: at(names),
        next: { node: next.node, actors: at(next.actors) },
      }),
    );
  }

  create(self: number, child: ActorKind, start: ScriptLink, next: ScriptLink, isStartUp: boolean): ScriptLink {
    const key = `create ${child.id} ${start.node.id} ${next.node.id} ${isStartUp}`;
    const make = (at: (actors: readonly number[]) => number[]): Action => ({
      kind: "create",
      child,
      start: { node: start.node, actors: at(start.actors) },
      next: { node: next.node, actors: at(next.actors) },
    });
    return this.link([self, ...start.actors, ...next.actors], key, isStartUp, make, start.actors[0]);
  }

  /** Nodes that do the same to the same positions are one. */
  private link(
    used: readonly number[],
    key: string,
    isStartUp: boolean,
    make: (at: (actors: readonly number[]) => number[]) => Action,
    born?: number,
  ): ScriptLink {
    const actors = [...new Set(used)].filter((actor) => actor !== born);
    const positions = new Map(actors.map((actor, position) => [actor, position]));
    const at = (some: readonly number[]): number[] => some.map((actor) => positions.get(actor) ?? actors.length);
    const node = remember(this.known, `${key} ${at(used)}`, () => ({ ...make(at), id: this.nodes.length, isStartUp }));
    this.nodes[node.id] = node;
    return { node, actors };
  }
}
